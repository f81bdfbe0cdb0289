"""The aggregation of all components to the one-year risk (§7)."""
