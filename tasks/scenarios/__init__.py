"""The steps that compute portfolio structure and event scenarios (§6.8, §9)."""
