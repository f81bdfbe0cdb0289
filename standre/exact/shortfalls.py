"""The centred expected shortfall of each scope of the table `risk`, where the structure allows."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from standre.aggregation.model import EventLossTable, Model
from standre.distributions.lognormal import Lognormal
from standre.exact.attritional import SPACINGS, Coupled, Nodes, lognormal_shortfall
from standre.exact.events import InfoEvents, NatCatOutcomes
from standre.exact.lattice import Discrete, Lattice, Loss, Poisson, tail_of, top_for
from standre.exact.retention import Retention, obstacle
from standre.exact.severities import gen_pareto_strata, uncertain_count

_PY, _CY = ("AER", "IE2"), ("AEP", "IE1", "NE")
_SCOPES = {"total": (*_PY, *_CY), "gross": (*_PY, *_CY), "PY": _PY, "CY": _CY} | {
    component: (component,) for component in ("AER", "AEP", "IE1", "IE2", "NE")
}
_NET = ("total", "CY")
_LATTICE_SIZES = (2**12, 2**13, 2**14, 2**15)
_RELATIVE_TOLERANCE = 1e-4
_MOST_UNCERTAIN_LOSSES = 50_000


@dataclass(frozen=True, eq=False)
class Exact:
    """A centred ES at 99% and its numerical error. `events` are the rates of its event losses."""

    es: float
    error: float
    method: str
    events: tuple[Discrete, ...] = ()


class Impossible(NamedTuple):
    reason: str


def exact_shortfalls(model: Model) -> dict[str, Exact | Impossible]:
    """By scope, for a model that has a finite expected shortfall.

    >>> from standre.aggregation.model import IE2
    >>> from standre.distributions.gen_pareto import GenPareto
    >>> rare = IE2(frequency=0.002, severity=GenPareto(10, 2, 2))
    >>> round(exact_shortfalls(Model(ie2=rare))["total"].es, 4)
    3.96
    """
    fine, coarse = _Discretised(model, 1.0), _Discretised(model, 0.5)
    known: dict[_Summands, Exact | Impossible] = {}
    results = {}
    for scope, components in _SCOPES.items():
        present = tuple(name for name in components if fine.varies(name))
        summands = _Summands(present, scope in _NET and bool(model.outward))
        if summands not in known:
            reason = next(_obstacles(fine, summands), None)
            known[summands] = Impossible(reason) if reason else _shortfall(fine, coarse, summands)
        results[scope] = known[summands]
    return results


class _Summands(NamedTuple):
    """The components that a scope adds up, and whether it is net of retrocession."""

    components: tuple[str, ...]
    net: bool


@dataclass(frozen=True, eq=False)
class _Discretised:
    """The model's losses on nodes of some fineness, without constants, as the ES is centred."""

    model: Model
    fineness: float

    def varies(self, component: str) -> bool:
        model = self.model
        return bool(
            {
                "AER": model.aer and model.aer.sd,
                "AEP": self.aep_segments,
                "IE1": model.ie1 and model.ie1.frequency,
                "IE2": model.ie2 and model.ie2.frequency,
                "NE": model.nat_cat and model.nat_cat.sources,
            }[component]
        )

    @cached_property
    def aep_segments(self) -> dict[str, Lognormal]:
        segments = self.model.aep.segments if self.model.aep else {}
        return {name: loss for name, loss in segments.items() if loss.sd}

    def retention(self, net: bool) -> Retention:
        model = self.model
        return Retention(model.discount_factor, model.aep_segment_of, model.outward if net else ())

    def losses(self, summands: _Summands) -> list[Loss]:
        """Those that are independent of each other, and add up to the sum."""
        model, retention, losses = (
            self.model,
            self.retention(summands.net),
            self._attritional(summands),
        )
        if model.ie2 and "IE2" in summands.components:
            strata = gen_pareto_strata(model.ie2.severity, self.fineness)
            losses.append(Poisson(strata.amounts, model.ie2.frequency * strata.masses))
        if model.ie1 and "IE1" in summands.components:
            theta = model.copulas.ie1_clayton_theta
            losses.append(InfoEvents.of(model.ie1, theta, retention, self.fineness))
        if "NE" in summands.components:
            losses += [outcomes.retained(retention) for outcomes in self._nat_cat]
        return losses

    def _attritional(self, summands: _Summands) -> list[Loss]:
        aer = self.model.aer if "AER" in summands.components else None
        if "AEP" not in summands.components:
            return [Nodes.of([aer], np.eye(1), 0, self.fineness).total(np.ones(1))] if aer else []
        factors = np.array(
            [self.retention(summands.net).of_attritional(n) for n in self.aep_segments]
        )
        if aer is None:
            return [self._aep.total(factors)]
        return [Coupled.of(aer, self._aep, factors, self.model.copulas, self.fineness)]

    @cached_property
    def _aep(self) -> Nodes:
        assert self.model.aep is not None
        varying = [name in self.aep_segments for name in self.model.aep.segments]
        correlation = self.model.aep.correlation[varying][:, varying]
        degrees = self.model.copulas.aep_degrees_of_freedom
        return Nodes.of(list(self.aep_segments.values()), correlation, degrees, self.fineness)

    @cached_property
    def _nat_cat(self) -> list[NatCatOutcomes]:
        sources = self.model.nat_cat.sources if self.model.nat_cat else ()
        return [NatCatOutcomes.of(source, self.fineness) for source in sources]


def _obstacles(parts: _Discretised, summands: _Summands) -> Iterator[str]:
    model = parts.model
    if model.inward and set(summands.components) & set(_CY):
        yield f"the inward treaty {model.inward[0].name} is modelled in the aggregation"
    if "AEP" in summands.components and len(parts.aep_segments) not in SPACINGS:
        yield f"the copula of more than {max(SPACINGS)} AEP model segments cannot be integrated"
    if model.nat_cat and "NE" in summands.components:
        tables = [each for each in model.nat_cat.sources if isinstance(each, EventLossTable)]
        if sum(map(uncertain_count, tables)) > _MOST_UNCERTAIN_LOSSES:
            yield f"more than {_MOST_UNCERTAIN_LOSSES:,} nat cat losses have secondary uncertainty"
        if any((table.tie_probabilities < 1).any() for table in tables):
            yield "the segments of a nat cat event are only partly correlated"
    for treaty in model.outward if summands.net else ():
        if reason := obstacle(model, treaty):
            yield reason


def _shortfall(fine: _Discretised, coarse: _Discretised, summands: _Summands) -> Exact:
    """The error is what halving the lattice, and then the nodes, changes: some 3 times the true."""
    if summands.components == ("AER",) and fine.model.aer:
        return Exact(lognormal_shortfall(fine.model.aer), 0.0, "closed form")
    if summands.components == ("AEP",) and len(fine.aep_segments) == 1:
        ((name, loss),) = fine.aep_segments.items()
        factor = fine.retention(summands.net).of_attritional(name)
        return Exact(factor * lognormal_shortfall(loss), 0.0, "closed form")
    losses, rough = fine.losses(summands), coarse.losses(summands)
    if not any(loss.mean for loss in losses):
        return Exact(0.0, 0.0, "no random loss")

    top = top_for(rough)
    halved = Lattice(top, _LATTICE_SIZES[0] // 2)
    tail = tail_of(losses, halved)
    node_error = abs(tail.centred_shortfall - tail_of(rough, halved).centred_shortfall)
    for size in _LATTICE_SIZES:
        before, tail = tail, tail_of(losses, Lattice(top, size))
        lattice_error = abs(tail.centred_shortfall - before.centred_shortfall) + tail.rounding
        if lattice_error <= _RELATIVE_TOLERANCE * tail.centred_shortfall:
            break
    events = [loss for loss in losses if isinstance(loss, Discrete)]
    events += [each for loss in losses if isinstance(loss, InfoEvents) for each in loss.segments]
    return Exact(
        tail.centred_shortfall, node_error + lattice_error, _method(fine, summands), tuple(events)
    )


def _method(parts: _Discretised, summands: _Summands) -> str:
    components, ie1 = set(summands.components), parts.model.ie1
    used = {
        "t-copula integrated": "AEP" in components
        and len(parts.aep_segments) + ("AER" in components) > 1,
        "Clayton copula integrated": "IE1" in components
        and ie1 is not None
        and (ie1.patterns[ie1.probabilities > 0].sum(axis=1) > 1).any(),
        "FFT": components != {"AEP"},
    }
    return ", ".join(name for name, applies in used.items() if applies)
