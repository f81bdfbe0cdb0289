"""How a step is declared, and how its tables and a finished run are stored."""
