"""Numerical methods that know nothing of reputations."""
