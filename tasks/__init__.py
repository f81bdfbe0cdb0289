"""The steps of a run, and the machinery that keys, stores and executes them."""
