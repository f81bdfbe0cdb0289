"""Attritional events: reserve risk and premium risk (§5)."""
