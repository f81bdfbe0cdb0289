"""The tables of a case and of a run."""
