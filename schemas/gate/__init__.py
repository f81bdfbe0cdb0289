"""The quality gate: what must hold before any model step runs."""
