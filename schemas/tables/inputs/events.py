"""Large losses and inward programmes: the data of §6.6 and §6.8."""

from schemas.tables.labels import OWN_CURRENCY, lob
from schemas.tables.spec import Table, amount, fraction, number, share, text, year

_PROGRAMME = text("programme", "All contracts with one cedant for one line of business.")

TABLES = (
    Table(
        "large_losses",
        "Historical large losses, gross and at ultimate: a row for each as-if segment that an "
        "event hit (§6.6.4).",
        ("event", "segment"),
        (
            text("event", "Name of the info event."),
            year("year", "Year of occurrence."),
            year("reporting_year", "Year in which it first passed the reporting threshold."),
            text("segment", "As-if segment."),
            amount("amount", "Loss at the values of its year.", at_least=0),
            text(
                "frequency_segment",
                "As-if segment whose exposure gives the event's frequency. Blank takes that of "
                "its largest part.",
                optional=True,
            ),
            text(
                "aep_segment",
                "AEP parameter segment whose history holds this loss. It is taken out there if "
                "the event is in the scope of IE1 or NE (§5.5.5).",
                optional=True,
            ),
            amount(
                "aep_amount",
                "The amount at which that history holds it, such as net of its year's layers. "
                "Blank is `amount`.",
                optional=True,
                at_least=0,
            ),
            text(
                "use",
                "Blank is `event`. `segment_only` and `total_only` mark incomplete losses "
                "(§6.6.4.2); `nat_cat` marks one that NE covers, which makes no scenario.",
                optional=True,
                choices=("event", "segment_only", "total_only", "nat_cat"),
            ),
            OWN_CURRENCY,
        ),
        optional=True,
    ),
    Table(
        "as_if",
        "As-if adjustments for each year of the observation period and the current year (§6.6.5).",
        ("segment", "year"),
        (
            text("segment", "As-if segment."),
            text("model_segment", "The IE1 model segment that holds it."),
            year("year", "Year of occurrence."),
            number("severity_factor", "Brings that year's loss to the current year.", above=0),
            number("exposure", "Frequency exposure, in any one unit.", at_least=0),
            amount(
                "reporting_threshold",
                "All losses of that year from this amount are listed. Blank in the current year.",
                optional=True,
                at_least=0,
            ),
        ),
        optional=True,
    ),
    Table(
        "programmes",
        "Inward programmes of the current year, a row for each contract (§6.8).",
        ("programme", "contract"),
        (
            _PROGRAMME,
            text("contract", "Name of the layer or quota share."),
            lob("High-level or detailed line of business.", "high_level", "detailed"),
            text("segment", "The IE1 model segment that its losses fall in."),
            text("kind", "Blank is `xol`.", optional=True, choices=("xol", "quota_share")),
            amount("attachment", "At 100%. Blank for a quota share.", optional=True, above=0),
            amount("cover", "Limit for one event at 100%; choose one if it has none.", above=0),
            share("share", "The reinsurer's share."),
            amount(
                "expected_loss",
                "A layer's expected annual loss at 100%. Blank where it is not priced.",
                optional=True,
                at_least=0,
            ),
            fraction(
                "subject_share",
                "Share of the cedant's loss that the layers protect, where a quota share inures "
                "to their benefit (§6.8.4). Blank is 1.",
                optional=True,
                above=0,
                at_most=1,
            ),
            OWN_CURRENCY,
        ),
        optional=True,
    ),
    Table(
        "programme_curves",
        "An own exceedance frequency curve of a programme's cedant loss, in place of the tower "
        "fit. A programme without priced layers needs one (§6.8.2).",
        ("programme",),
        (
            _PROGRAMME,
            amount("threshold", "Loss to the cedant at which the curve starts.", above=0),
            number("frequency", "Expected annual number of losses from there.", at_least=0),
            number("alpha_initial", "Pareto alpha at the threshold.", above=0),
            number("alpha_tail", "Pareto alpha at infinity.", above=0),
            OWN_CURRENCY,
        ),
        optional=True,
    ),
)
