"""Handing results on: the archive, and checks against what was published."""
