"""The paper's A-R-model and R-model."""
