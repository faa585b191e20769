"""Notes on the simulation of mixed populations."""

from collections.abc import Iterator

import numpy as np

from reciprocity.measures.sampling import Floats, Steadiness, runs_disagree

_REMEDY = "raise --burn-in, and if that does not help, compare --start good and --start bad"


def steadiness_notes(steadiness: Steadiness, exclude_range: float) -> Iterator[str]:
    """One note on the gravest sign that the runs have not settled, or none if they have settled."""
    if runs_disagree(steadiness.r_range, exclude_range):
        yield (
            f"The runs differ by up to {steadiness.r_range:.2f} in r, "
            "so they were too short or end in different states, "
            f"and their mean may describe none; {_REMEDY}."
        )
    elif steadiness.start_gap:
        yield (
            f"From another start the result differs by up to {steadiness.start_gap:.2f}, "
            f"so the runs were too short or there is a second state; {_REMEDY}."
        )
    elif steadiness.drift:
        yield (
            f"The runs drifted by {steadiness.drift:.2f} while they were measured; raise --burn-in."
        )


def unmet_notes(simulated: Floats) -> Iterator[str]:
    """A note if a simulated value is NaN, which happens when two groups never met in a run."""
    if np.isnan(simulated).any():
        yield (
            "In at least one run, the players of small groups never met, so a help rate and the "
            "values that depend on it are missing; raise --sweeps."
        )


def unmet_in_chain_notes(received: Floats) -> Iterator[str]:
    """The same for the chain on all compositions, which goes on without a missing help rate."""
    if np.isnan(received).any():
        yield (
            "In at least one run, the players of small groups never met. Their help rate in that "
            "mix was counted as 0, which can bias the abundances; raise --sweeps."
        )
