"""The rules of the gate, by subject. A rule is a function under `@rule` in one of these files."""
