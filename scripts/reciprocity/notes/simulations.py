"""Notes on the simulation of one strategy."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from reciprocity.measures.agreement import NEAR
from reciprocity.measures.sampling import runs_disagree

_CONVERGED = "use --protocol converged"
_FIXED = {
    "several states": "The runs end in different states, so no one value holds; read each state.",
    "imprecise": "The runs ended before they had settled or were precise; raise --max-steps.",
    "capped": "A cap ended the runs before they had settled; raise --max-segments or --max-runs.",
    "absorbed": "Some runs ended at r = 0 or 1, and stay there; a higher --mu frees them.",
}


def case_notes(case: Any, exclude_range: float) -> dict[str, str]:
    """The sentence of each kind of note, for a row of `analysis.summary.summarise`."""
    converged = np.isnan(case.mean_segments)
    notes = {} if converged else dict(_paper_notes(case, exclude_range))
    applies = {
        "several states": case.states > 1,
        "imprecise": converged and case.capped,
        "capped": not converged and case.capped and not notes,
        "absorbed": case.r_min == 0 or case.r_max == 1,
    }
    return notes | {kind: _FIXED[kind] for kind in applies if applies[kind]}


def _paper_notes(case: Any, exclude_range: float) -> Iterator[tuple[str, str]]:
    """One doubt is enough, since all have the same remedy."""
    span = case.r_max - case.r_min
    shift = max(abs(case.r - case.check_r), abs(case.a - case.check_a))
    if runs_disagree(span, exclude_range):
        yield (
            "runs disagree",
            (
                f"The runs differ by {span:.2f} in r, so their mean may describe no state and the "
                f"paper would exclude this case; {_CONVERGED}."
            ),
        )
    elif case.check_gap > 2 * NEAR + 4 * case.check_se:
        yield (
            "start matters",
            (
                f"Runs that start all good and all bad still differ by {case.check_gap:.2f} after "
                f"{case.check_steps:,.0f} steps, so these runs were too short or there are several "
                f"states; {_CONVERGED}."
            ),
        )
    elif shift > NEAR + 3 * case.check_se:
        yield (
            "too short",
            (
                f"The runs stopped too early: a longer one reaches r = {case.check_r:.3f} and "
                f"a = {case.check_a:.3f}; {_CONVERGED}."
            ),
        )
