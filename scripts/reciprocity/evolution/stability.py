"""At which b/c a resident resists all of many rare mutants."""

import numpy as np

from reciprocity.measures.sampling import Floats


def resisted_range(gain: Floats, loss: Floats) -> tuple[Floats, Floats]:
    """The b/c ≥ 1 with b/c · gain ≥ loss against every mutant on the last axis; NaN if none.

    A resident receives `gain` more help than the mutant, and gives `loss` more. A range that is
    one point, up to rounding, is none.
    """
    threshold = np.divide(loss, gain, np.zeros_like(loss), where=gain != 0)
    low = np.where(gain > 0, threshold, 1).max(axis=-1, initial=1)
    high = np.where(gain < 0, threshold, np.inf).min(axis=-1)
    holds = (
        (low * (1 + 1e-5) < high)
        & ~((gain == 0) & (loss > 0)).any(axis=-1)
        & np.isfinite(gain + loss).all(axis=-1)
    )
    return np.where(holds, low, np.nan), np.where(holds, high, np.nan)
