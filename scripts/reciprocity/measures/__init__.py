"""Definitions that simulations, models, tables and figures share."""
