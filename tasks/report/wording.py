"""The standard's codes and the product's names, in words that a reader outside the team knows."""

COMPONENTS = {
    "AER": "Reserve risk (AER)",
    "IE2": "Reserving and other events (IE2)",
    "AEP": "Premium risk (AEP)",
    "IE1": "Large losses (IE1)",
    "NE": "Natural catastrophes (NE)",
}
SCOPES = {
    "total": "Total, net",
    "gross": "Total, gross",
    "PY": "Prior years (PY): AER and IE2",
    "CY": "Current year (CY): AEP, IE1 and NE, net",
}
SST_ITEMS = {
    "expected_result": ("Expected non-life insurance result", "§2.4; a profit is positive"),
    "one_year_risk": ("One-year risk", "§2.4; the centred ES less the expected result"),
    "mvm": ("Market value margin (MVM)", "§8.3.1; without non-hedgeable market risk"),
    "be_tilde": ("Best estimate for non-hedgeable market risk", "§8.3.2; BE tilde"),
    "chi": ("Trigger of non-hedgeable market risk", "§8.3.2; chi, which is 0 or 1"),
}
PARAMETERS = {
    "cv": "CV",
    "loss_ratio_sd": "Loss ratio s.d.",
    "threshold": "Threshold",
    "frequency": "Frequency",
    "alpha_initial": "Initial alpha",
    "alpha_tail": "Tail alpha",
    "paid_to_date": "Paid to date",
    "pattern_term": "Pattern, mean term",
    "tail_factor": "Tail factor",
    "severity_factor": "First severity factor",
}
SCENARIOS = {
    "CYBR": "cyber attack",
    "CONST": "failed construction project",
    "POL": "political risk",
    "FM": "financial market downturn",
    "SCBI": "supply chain interruption",
    "MTPL": "motor liability accident",
    "DROU": "drought",
    "PROD": "product liability",
    "CONC": "concentration of risks",
    "MA": "collision at sea",
    "TR": "terrorist attack",
    "PR1": "fire in a building",
    "PR2": "fire in an industrial complex",
    "AV": "air crash into a city",
    "ENERG": "oil platform explosion",
    "HAIL": "hailstorm over a city",
    "INFL_A": "claims inflation shock A",
    "INFL_B": "claims inflation shock B",
    "EMLA": "emerging liability",
    "BOINJ": "higher bodily injury awards",
    "PINCR": "increase of a prior year's event",
    "TF": "higher tail factor",
    "RETROR": "default of retrocessionaires",
    "NATR": "increase of nat cat reserves",
    "UND": "under-pricing",
}
CHALLENGERS = {
    "none": "The standard alone",
    "negative_binomial": "Frequency risk in the variance",
    "amended_mean": "Frequency from few losses",
    "loss_free_segments": "Frequency of loss-free segments",
    "layer_rating": "Prices of unpriced layers",
    "unbiased_alpha": "Alpha from the losses alone",
    "credibility_alpha": "Alpha weighed with the market's",
    "calibration": "Prior model fitted to the losses",
    "parameter_risk": "Premium risk from loss ratios",
    "frequency_risk": "Premium risk from claim counts",
    "mack": "Reserve risk of the whole run-off",
}
# These rows of `challengers` hold no parameter of the model.
COMPARISONS = {
    "uplift_coverage": "Chance that the uplift reaches the true frequency: its aim, and here",
    "mack_errors": "Standard error of the reserve: over one year, and over the whole run-off",
    "calendar_year": "Correlation of reserves: prescribed, and from one calendar-year effect",
    "aggregate_model": "Gross ES: under StandRe, and under the SST model for direct insurers",
}
UNCHECKED = "that the product's authors could not check against FINMA's document"
