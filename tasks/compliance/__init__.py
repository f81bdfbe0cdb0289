"""The step that holds a case against what the standard requires."""
