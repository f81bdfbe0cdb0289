"""What a run takes from last year's run: its figures, and its predictions."""
