"""Bias and the stated standard error, against expected shortfalls that need no sampling."""

import math
from dataclasses import replace
from statistics import mean, stdev

import numpy as np

from benchmarks.measuring import Row
from standre.aggregation.engine import simulate
from standre.aggregation.model import (
    AEP,
    IE1,
    EventLossTable,
    IE1Segment,
    Model,
    NatCat,
    NatCatCurve,
    YearLossTable,
)
from standre.distributions.gen_pareto import GenPareto
from standre.distributions.lognormal import Lognormal
from standre.exact.shortfalls import exact_shortfalls
from standre.prescribed.load import prescribed

YEARS = 200_000


def against_exact(seeds):
    for what, model in models().items():
        exact = exact_shortfalls(model)["total"].es
        runs = [simulate(model, years=YEARS, seed=seed).risk["total"] for seed in range(seeds)]
        bias, spread = mean(run.es for run in runs) - exact, stdev(run.es for run in runs)
        stated = math.sqrt(mean(run.es_se**2 for run in runs))
        yield Row(
            f"{YEARS:,} years, {what}",
            result=f"bias {bias / exact:+.3%} ± {spread / math.sqrt(seeds) / exact:.3%}, "
            f"spread {spread / exact:.3%}, stated {stated / exact:.3%}",
        )


def models():
    """Invented events on top of one attritional book."""
    book = Model(
        copulas=prescribed().copulas,
        aer=Lognormal(900, 54),
        aep=AEP({"property": Lognormal(220, 30.8)}, np.eye(1)),
        discount_factor=0.95,
    )
    cases = {
        f"tail alpha {alpha:g}, frequency {frequency:g}": replace(
            book, ie1=_one_segment(frequency, alpha)
        )
        for alpha in (1.2, 2, 4)
        for frequency in (0.002, 1, 50)
    }
    return cases | {
        "two IE1 segments": replace(book, ie1=_two_segments()),
        "three nat cat sources": replace(book, nat_cat=_nat_cat()),
        "attritional losses alone": book,
    }


def _one_segment(frequency, alpha):
    # Rare events are large ones, or they would not show beside the attritional losses.
    severity = GenPareto(30 / math.sqrt(frequency), 1.5, alpha)
    segment = IE1Segment("fire", severity, "property")
    return IE1(frequency, (segment,), np.ones((1, 1), dtype=bool), np.ones(1))


def _two_segments():
    segments = (
        IE1Segment("fire", GenPareto(10, 1.3, 1.6), "property"),
        IE1Segment("interruption", GenPareto(15, 2, 2.5), "property"),
    )
    patterns = np.array([[1, 0], [0, 1], [1, 1]], dtype=bool)
    return IE1(3.0, segments, patterns, np.array([0.5, 0.2, 0.3]))


def _nat_cat():
    losses = 5 * np.linspace(1, 1e-3, 500)[:, np.newaxis] ** -0.7
    sources = (
        EventLossTable("", ("storm",), np.full(500, 0.004), losses, 0.5 * losses, 4 * losses),
        YearLossTable("", ("quake",), np.full(250, 0.002), np.arange(500) % 250, losses),
        NatCatCurve("", "flood", 0.3, GenPareto(20, 1.5, 1.8)),
    )
    return NatCat(dict.fromkeys(("storm", "quake", "flood"), "property"), sources)
