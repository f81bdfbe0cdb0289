"""The workbench: a local page on the Python API.

The server holds all state, in a `Desk`, and draws each page whole with the report's templates. The
browser sends one action at a time and shows the answer, so no answer can overtake another.
"""
