"""All models against converged simulations."""
