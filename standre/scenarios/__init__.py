"""Portfolio structure scenarios (§6.8) and the scenarios with a formula (§9)."""
