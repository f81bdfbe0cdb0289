"""Estimators for thin data that challenge the standard's parameters."""
