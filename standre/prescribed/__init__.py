"""The figures that FINMA prescribes, one data file for each edition of the standard."""
