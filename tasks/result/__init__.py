"""The bridge from premiums to the expected result."""
