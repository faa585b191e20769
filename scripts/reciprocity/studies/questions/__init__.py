"""The questions and scripts that a config names."""
