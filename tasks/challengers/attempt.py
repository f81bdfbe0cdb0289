"""What one challenger makes of a case."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from standre.errors import InputError


@dataclass(frozen=True)
class Attempt:
    """The estimates by parameter and segment, and what is needed where there is none."""

    estimates: dict[tuple[str, str], float] = field(default_factory=dict)
    needs: list[str] = field(default_factory=list)

    def add(self, parameter: str, segment: str, value: float) -> None:
        if not math.isfinite(value):
            raise InputError(f"the data give no finite {parameter}.")
        self.estimates[parameter, segment] = float(value)

    @contextmanager
    def on(self, segment: str = "") -> Iterator[None]:
        """Turns a refusal into a need, so that one thin segment does not stop the others."""
        try:
            yield
        except InputError as refusal:
            self.needs.append(f"{segment}: {refusal}" if segment else str(refusal))
