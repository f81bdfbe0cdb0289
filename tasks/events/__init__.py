"""The steps from large losses and scenarios to the IE1 and IE2 models (§6)."""
