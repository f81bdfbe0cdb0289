"""Why the figure moved between two runs, and how much of it rests on judgement."""
