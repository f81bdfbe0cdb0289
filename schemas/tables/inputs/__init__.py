"""The tables that the actuary supplies."""
