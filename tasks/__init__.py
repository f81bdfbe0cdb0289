"""The steps of a run, the documents that it publishes, and the store."""
