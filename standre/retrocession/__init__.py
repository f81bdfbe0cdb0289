"""Treaties, and what they pay on simulated losses (§4.3, §4.6, §4.7, §7.5, §7.6)."""
