"""What the paper states, held against our results."""
