"""The selected Pareto alphas against those that losses have."""

from collections.abc import Iterator

from schemas.settings.events import Severity
from tasks.consistency.comparison import Comparison, Volumes, at_setting
from tasks.pipeline.step import Inputs

_ALPHAS = ("alpha_initial", "alpha_tail")
ALPHA_SETTINGS = tuple(f"{group}.{name}" for group in ("ie1.segments.*", "ie2") for name in _ALPHAS)
_HIGHEST_ALPHA = 6.0


def selected_alphas(inputs: Inputs, volumes: Volumes) -> Iterator[Comparison]:
    """A tail may follow every scenario and still end just beyond them, where the ES is made."""
    settings = inputs.settings
    severities: dict[str, Severity] = {
        **{f"ie1.segments.{name}": each for name, each in settings.ie1.segments.items()},
        "ie2": settings.ie2,
        **{f"nat_cat.segments.{name}": each for name, each in settings.nat_cat.segments.items()},
    }
    for group, severity in severities.items():
        selected = {name: alpha for name in _ALPHAS if (alpha := getattr(severity, name))}
        if selected:
            name, alpha = max(selected.items(), key=lambda pair: pair[1])
            yield Comparison(
                "implausible_alpha",
                f"larger selected alpha of {group}",
                "the highest usual alpha",
                alpha,
                _HIGHEST_ALPHA,
                f"an alpha of {alpha:.3g} leaves next to no tail; those of large losses are mostly "
                "1 to 4 (§6.11.2). Check it for a slip. If limits cut the losses off, say so in a "
                "waiver.",
                at_setting(f"{group}.{name}"),
                most=_HIGHEST_ALPHA,
            )
