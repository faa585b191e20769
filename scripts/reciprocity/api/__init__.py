"""The public functions that are no questions: they draw, list or run the workflow."""
