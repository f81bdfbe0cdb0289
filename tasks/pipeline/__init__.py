"""How steps are declared, keyed, stored and executed."""
