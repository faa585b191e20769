"""Notes on simulated runs. Their kinds and their text are part of the published results."""

from collections.abc import Iterator
from typing import Protocol

import numpy as np

from reciprocity.measures.agreement import NEAR
from reciprocity.measures.sampling import Floats, Steadiness, runs_disagree
from reciprocity.notes import Note

# The check's results count if they exceed a size that matters plus a margin for their own noise.
_SMALLEST_START_GAP = 2 * NEAR  # two starts may each lie NEAR to the truth, on opposite sides
_START_GAP_STANDARD_ERRORS = 4
_SHIFT_STANDARD_ERRORS = 3

_REMEDY = 'use `protocol="converged"`'
_REMEDY_FOR_MIXES = (
    'raise `burn_in`, and if that does not help, compare `start="good"` and `start="bad"`'
)


class SimulatedCase(Protocol):
    """What the notes read from a row of `analysis.summary.summarise`.

    The *check* is one further, longer run under the paper's protocol, begun from all three starts.
    """

    r: float
    a: float
    r_min: float  # of the runs
    r_max: float
    mean_segments: float  # NaN under the converged protocol, which has no segments
    states: int  # the number of different states in which the runs ended
    capped: bool
    check_r: float
    check_a: float
    check_se: float
    check_gap: float  # between the check's starts
    check_steps: float


def case_notes(case: SimulatedCase, exclude_range: float) -> Iterator[Note]:
    """The notes that apply to the simulation of one strategy."""
    is_paper_protocol = not np.isnan(case.mean_segments)
    paper_note = _paper_protocol_note(case, exclude_range) if is_paper_protocol else None
    if paper_note:
        yield paper_note
    if case.states > 1:
        yield Note(
            "several states",
            "The runs end in different states, so no one value holds",
            "read each state",
        )
    if case.capped and not is_paper_protocol:
        yield Note(
            "imprecise",
            "The runs ended before they had settled or were precise",
            "raise `max_steps`",
        )
    if case.capped and is_paper_protocol and not paper_note:
        yield Note(
            "capped",
            "A cap ended the runs before they had settled",
            "raise `max_segments` or `max_runs`",
        )
    if case.r_min == 0 or case.r_max == 1:
        yield Note(
            "absorbed", "Some runs ended at r = 0 or 1, and stay there", "a higher `mu` frees them"
        )


def _paper_protocol_note(case: SimulatedCase, exclude_range: float) -> Note | None:
    """The first sign that the paper's protocol failed, if any. All signs have the same remedy."""
    r_range = case.r_max - case.r_min
    if runs_disagree(r_range, exclude_range):
        return Note(
            "runs disagree",
            f"The runs differ by {r_range:.2f} in r, so their mean may describe no state and the "
            "paper would exclude this case",
            _REMEDY,
        )
    if case.check_gap > _SMALLEST_START_GAP + _START_GAP_STANDARD_ERRORS * case.check_se:
        return Note(
            "start matters",
            f"Runs that start all good and all bad still differ by {case.check_gap:.2f} after "
            f"{case.check_steps:,.0f} steps, so these runs were too short or there are several "
            "states",
            _REMEDY,
        )
    shift = max(abs(case.r - case.check_r), abs(case.a - case.check_a))
    if shift > NEAR + _SHIFT_STANDARD_ERRORS * case.check_se:
        return Note(
            "too short",
            f"The runs stopped too early: a longer one reaches r = {case.check_r:.3f} and a = "
            f"{case.check_a:.3f}",
            _REMEDY,
        )
    return None


# On mixes of strategies.


def steadiness_notes(steadiness: Steadiness, exclude_range: float) -> Iterator[Note]:
    """One note on the gravest sign that the runs have not settled, or none if they have settled."""
    if runs_disagree(steadiness.r_range, exclude_range):
        yield Note(
            "runs disagree",
            f"The runs differ by up to {steadiness.r_range:.2f} in r, so they were too short or "
            "end in different states, and their mean may describe none",
            _REMEDY_FOR_MIXES,
        )
    elif steadiness.start_gap:
        yield Note(
            "start matters",
            f"From another start the result differs by up to {steadiness.start_gap:.2f}, so the "
            "runs were too short or there is a second state",
            _REMEDY_FOR_MIXES,
        )
    elif steadiness.drift:
        yield Note(
            "drift",
            f"The runs drifted by {steadiness.drift:.2f} while they were measured",
            "raise `burn_in`",
        )


def unmet_notes(simulated: Floats) -> Iterator[Note]:
    """A note if a simulated value is NaN, which happens when two groups never met in a run."""
    if np.isnan(simulated).any():
        yield Note(
            "never met",
            "In at least one run, the players of small groups never met, so a help rate and the "
            "values that depend on it are missing",
            "raise `sweeps`",
        )


def unmet_in_chain_notes(received: Floats) -> Iterator[Note]:
    """The same for the chain on all compositions, which goes on without a missing help rate."""
    if np.isnan(received).any():
        yield Note(
            "never met",
            "In at least one run, the players of small groups never met. Their help rate in that "
            "mix was counted as 0, which can bias the abundances",
            "raise `sweeps`",
        )
