"""The standard's figures, copied from its text and not from the product's data file."""

LOBS = [
    "Accident and Health",
    "Motor",
    "MAT",
    "Property",
    "Financial Losses",
    "General Liability",
    "Other Non-Life",
]
REGIONS = ["Europe", "North America", "Rest of world", "Not regional"]

# §5.8.3 to §5.8.5: what lies below the diagonal, from the second row on.
LOB_CORRELATIONS = {
    "AER": [
        [0.50],
        [0.25, 0.25],
        [0.15, 0.15, 0.25],
        [0.25, 0.25, 0.15, 0.15],
        [0.25, 0.25, 0.15, 0.15, 0.15],
        [0.25, 0.25, 0.25, 0.25, 0.25, 0.25],
    ],
    "AEP": [
        [0.25],
        [0.25, 0.15],
        [0.15, 0.25, 0.15],
        [0.25, 0.15, 0.15, 0.15],
        [0.15, 0.25, 0.25, 0.25, 0.15],
        [0.25, 0.25, 0.25, 0.25, 0.25, 0.25],
    ],
}
REGION_CORRELATIONS = {
    "AER": [[0.50], [0.50, 0.50], [0.75, 0.75, 0.75]],
    "AEP": [[0.15], [0.15, 0.15], [0.50, 0.50, 0.50]],
}
CONTRACT_TYPE_CORRELATION = {"AER": 0.75, "AEP": 0.65}

AER_AEP_CORRELATION = 0.23  # §5.9.1
DEGREES_OF_FREEDOM = 4  # §5.9.1, §5.9.2
CLAYTON_THETA = 0.5  # §6.12.1
COST_OF_CAPITAL = 0.06

# §9, for the scenarios that the cases use.
RETURN_PERIODS = {
    "MTPL": 80,
    "TR": 40,
    "PR2": 40,
    "HAIL": 30,
    "INFL_A": 100,
    "INFL_B": 100,
    "EMLA": 75,
    "BOINJ": 20,
    "PINCR": 40,
    "TF": 25,
    "UND": 30,
}

# §9.2.1: the change in inflation from year 0, in spot rates from term 1, and in later spot rates.
INFLATION_SHOCKS = {
    "INFL_A": (
        [0.035, 0.05, 0.035, 0.015, 0.005],
        [0.045, 0.042, 0.033, 0.026, 0.021, 0.017, 0.015, 0.013, 0.012, 0.01],
        0.008,
    ),
    "INFL_B": ([0.045, 0.01], [], 0.0),
}
IMPACT_FACTORS = {
    "prop": dict(zip(LOBS, [1.3, 1.2, 1.0, 1.1, 0.8, 1.15, 1.0], strict=True)),
    "non-prop": dict(zip(LOBS, [1.5, 1.8, 1.1, 1.2, 1.2, 1.5, 1.5], strict=True)),
}


def correlation(component, first, second):
    """Between two StandRe segments, each a line, a region and a contract type (§5.8.2)."""

    def look_up(triangle, names, a, b):
        column, row = sorted([names.index(a), names.index(b)])
        return 1.0 if row == column else triangle[row - 1][column]

    return (
        look_up(LOB_CORRELATIONS[component], LOBS, first[0], second[0])
        * look_up(REGION_CORRELATIONS[component], REGIONS, first[1], second[1])
        * (1.0 if first[2] == second[2] else CONTRACT_TYPE_CORRELATION[component])
    )
