"""The case under another retrocession: through the reader, the gate and the steps to its model."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from flows.runner.findings import Entry, Ledger
from schemas.case import Case
from schemas.gate.places import locate
from schemas.reading.options import Editor, Option
from schemas.settings.case import Settings
from schemas.settings.treaties import TreatyTerms
from schemas.settings.treaties.base import per_cent
from standre.aggregation.model import Model
from standre.errors import Finding, InputError
from tasks.aggregation.model import MODEL_TABLES, model_of
from tasks.pipeline.cases import in_order
from tasks.pipeline.rerun import following_from, leading_to, rerun
from tasks.pipeline.step import Inputs, Step
from tasks.result.premiums import Price, options, prices
from tasks.scenarios.inflation import inflation_scenarios
from tasks.steps import STEPS
from tasks.treaties import treaty_rates

Gate = Callable[[Case], Ledger]


@dataclass(frozen=True)
class Programme:
    """One retrocession, with the case's tables as they are under it.

    `warnings` are the open ones that the case as it is does not have.
    """

    name: str
    inputs: Inputs
    rationale: str = ""
    warnings: tuple[Finding, ...] = ()

    @cached_property
    def model(self) -> Model:
        return model_of(self.inputs)

    @cached_property
    def terms(self) -> dict[str, TreatyTerms]:
        return {terms.name: terms for terms in self.inputs.settings.retrocession}

    @cached_property
    def prices(self) -> dict[str, Price]:
        """Of the treaties that have a price. A share of the planned premium alone is none."""
        return {
            price.terms.name: price
            for price in prices(self.inputs)
            if not price.is_inward
            and price.premium is not None
            and (price.terms.premium is not None or price.commission_from != "nowhere")
        }

    @property
    def fixed_cost(self) -> float:
        return sum(map(self.fixed_cost_of, self.prices))

    def fixed_cost_of(self, treaty: str) -> float:
        """The fixed premium less the fixed commission; 0 without the treaty or without a price."""
        price = self.prices.get(treaty)
        return (price.premium or 0.0) - price.commission if price else 0.0

    def changes_from(self, other: "Programme") -> Iterator[str]:
        """In words, each treaty that it lacks, has on other terms, or adds."""
        yield from (f"Without {name}." for name in other.terms if name not in self.terms)
        for name in self.terms:
            new = self._clauses(name)
            if name not in other.terms:
                yield f"Adds {name}: {'; '.join(new)}."
            elif (old := other._clauses(name)) != new:
                now = "; ".join(each for each in new if each not in old) or "nothing"
                was = "; ".join(each for each in old if each not in new) or "nothing"
                yield f"{name} now has: {now}. It had: {was}."

    def _clauses(self, treaty: str) -> list[str]:
        terms, rate = self.terms[treaty], options(self.inputs).commissions.get(treaty)
        return [
            f"{terms.title} on {', '.join(terms.all_segments)}",
            f"order {terms.order}",
            f"share {per_cent(terms.share)}",
            *terms.clauses(),
            *(() if rate is None else [f"commission {per_cent(rate)}"]),
        ]

    def netted_segments(self, treaty: str) -> list[str]:
        """The IE1 segments whose scenarios hold the treaty already, on the netgross basis."""
        settings, terms = self.inputs.settings, self.terms.get(treaty)
        if settings.ie1.basis == "gross" or not (terms and terms.per_event):
            return []
        as_if = self.inputs["as_if"]
        whole = dict(zip(as_if["segment"], as_if["model_segment"], strict=True))
        names = (
            name if name in settings.ie1.segments else whole.get(name) for name in terms.segments
        )
        return [name for name in dict.fromkeys(names) if name in settings.ie1.segments]

    def has_selected_alphas(self, segment: str) -> bool:
        """Whether an IE1 segment's severity stays as it is when its scenarios change."""
        selected = self.inputs.settings.ie1.segments[segment]
        return bool(selected.alpha_initial or selected.alpha_tail)


class Workshop:
    """Makes the programme of any option, beside the `current` one."""

    def __init__(self, current: Programme, ledger: Ledger, editor: Editor, gate: Gate) -> None:
        self.current, self._editor, self._gate = current, editor, gate
        self._known = set(map(_subject, ledger.entries))
        self._steps = _steps_that_follow_treaties(current.inputs.settings)

    def programmes(self, offered: Sequence[Option]) -> list[Programme]:
        """Raises an InputError with all that is wrong with any of the options."""
        made, refusals = [], list[Finding]()
        for option in offered:
            try:
                made.append(self.programme(option))
            except InputError as refusal:
                refusals += refusal.findings
        if refusals:
            raise InputError(refusals)
        return made

    def programme(self, option: Option) -> Programme:
        case = self._editor.case_with(option)
        ledger = self._gate(case)
        try:
            ledger.stop_if_barred()
            again = rerun(self._steps, self.current.inputs, {}, in_order(case.settings))
            ledger.add("steps", again.findings)
            ledger.stop_if_barred()
            warnings = tuple(option.placed(self._new_warnings(ledger)))
            programme = Programme(option.name, again.whole(), option.rationale, warnings)
            programme.model  # noqa: B018 (it may be refused)
        except InputError as refusal:
            raise InputError(option.placed(locate(refusal.findings, case))) from None
        return programme

    def without_netted_layers(self) -> Programme | None:
        """The current programme less its layers in the scenarios, if it has any and can do so."""
        layers = tuple(filter(self.current.netted_segments, self.current.terms))
        try:
            return self.programme(Option("", "", None, remove=layers)) if layers else None
        except InputError:
            return None

    def _new_warnings(self, ledger: Ledger) -> Iterator[Finding]:
        for entry in ledger.entries:
            is_open = entry.finding.severity == "warning" and not entry.waiver
            if is_open and _subject(entry) not in self._known:
                yield entry.finding


def _steps_that_follow_treaties(settings: Settings) -> list[Step]:
    """Those of the calibration whose part in the model can change with the retrocession.

    On the gross basis the scenarios' net losses are only listed, and no fit sees them.
    """
    steps = leading_to(STEPS, MODEL_TABLES)
    if settings.ie1.basis == "netgross":
        return steps
    reached = [treaty_rates]
    if settings.scenarios.inflation.whole:
        reached += [inflation_scenarios, *following_from(steps, "inflation_scenarios")]
    return [step for step in steps if step in reached]


def _subject(entry: Entry) -> tuple[object, ...]:
    """What a finding is about, whatever its figures and its treaty's position in the list."""
    finding = entry.finding
    if finding.column.startswith("retrocession."):
        return finding.rule, finding.message
    return finding.rule, finding.table, finding.column, *finding.key.items()
