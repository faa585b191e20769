"""The fast simulator. `simulation/literal.py` says the same things plainly."""
