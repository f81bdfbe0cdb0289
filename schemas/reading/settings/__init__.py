"""The settings: from YAML, a workbook's sheets and overrides to the validated model."""
