"""The challengers of the standard's estimators, and the risk that each would give."""
