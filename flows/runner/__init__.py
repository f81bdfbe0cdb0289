"""A run from the gate to the manifest: what is stale, computing it, and checking it afterwards."""
