"""Retrocession options side by side, and the efficient frontier of quotes."""
