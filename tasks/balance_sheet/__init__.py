"""The steps that give the SST-Template's input (§8) and the portfolio report (§3.5)."""
