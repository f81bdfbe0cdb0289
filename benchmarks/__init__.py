"""Speed and precision of the engine. Run `python -m benchmarks` in the project's folder."""
