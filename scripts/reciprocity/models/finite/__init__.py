"""The finite-population model."""
