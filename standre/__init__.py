"""The actuarial library of StandRe."""
