"""Individual events: from historical losses to frequency-severity models (§6)."""
