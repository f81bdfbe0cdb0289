"""The expected shortfall without sampling. It reads the model's figures, and shares no formula
with the simulation that it checks."""
