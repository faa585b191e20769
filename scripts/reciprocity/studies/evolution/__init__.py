"""Which norms survive beside ALLC and ALLD."""
