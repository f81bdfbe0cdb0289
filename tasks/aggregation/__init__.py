"""The steps that aggregate the components (§7)."""
