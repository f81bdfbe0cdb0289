"""The other headings that users give a column. Case, spacing and punctuation do not count."""

ORIGIN = ("origin year", "accident year", "underwriting year", "AY", "UY", "UWY")
DEVELOPMENT = (
    *("dev", "development year", "development lag", "lag", "development months", "months"),
    *("calendar year", "valuation year", "valuation date"),
)
CUMULATIVE = ("incremental",)
BF_YEARS = ("k*",)
LOB = ("line of business",)
CONTRACT_TYPE = ("type of contract",)
TERM = ("maturity",)
CURRENCY = ("ccy",)
