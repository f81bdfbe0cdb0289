"""`standre roll`: next year's case, made by editing a copy of this year's files."""
