"""The settings of a case: what `case.yaml` may hold."""
