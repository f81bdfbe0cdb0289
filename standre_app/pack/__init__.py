"""The filing pack: all that goes to FINMA, the auditor and the board, from one stored run."""
