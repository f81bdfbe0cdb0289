"""The indicative SST ratio: non-life risk joined with risks that are given (§2.1)."""
