"""The steps of reserve risk and premium risk (§5)."""
