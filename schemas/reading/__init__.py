"""The one reader of a case: every file that an actuary supplies comes in through here."""
