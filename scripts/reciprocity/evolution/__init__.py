"""Payoffs, invasion and fixation from help rates, wherever those come from."""
