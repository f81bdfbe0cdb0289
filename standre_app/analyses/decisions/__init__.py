"""Keeping a judgement in the files of its case."""
