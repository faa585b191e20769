"""At which b/c a resident resists all of many rare mutants.

A resident receives `gain` more help than a mutant, and gives `loss` more. Its lead in units of the
cost is b/c · gain − loss. So a mutant with a positive gain invades below the threshold loss / gain,
and one with a negative gain invades above it. What is left between them is the resident's *window*.
"""

import numpy as np
from numpy.typing import NDArray

from reciprocity.measures.sampling import Floats
from reciprocity.measures.ties import exceeds, tied

# The tolerance for ties between two thresholds. A threshold divides the solver's error by a gain
# that may be small, so this is wider than the tolerance for other numbers.
SAME_THRESHOLD = 1e-5


def resisted_range(gain: Floats, loss: Floats) -> tuple[Floats, Floats]:
    """The ends of the window against all mutants on the last axis, within b/c ≥ 1.

    Both are NaN if there is no window, if it is a single point, or if a lead is unknown.
    """
    thresholds = _thresholds(gain, loss)
    low = np.where(gain > 0, thresholds, 1).max(axis=-1, initial=1)
    high = np.where(gain < 0, thresholds, np.inf).min(axis=-1, initial=np.inf)
    always_invaded = ((gain == 0) & (loss > 0)).any(axis=-1)
    known = np.isfinite(gain + loss).all(axis=-1)
    is_open = has_width(low, high) & known & ~always_invaded
    return np.where(is_open, low, np.nan), np.where(is_open, high, np.nan)


def overlap(first: tuple[Floats, Floats], second: tuple[Floats, Floats]) -> tuple[Floats, Floats]:
    """The ends of the part that two windows share, or NaN if they share none."""
    low = np.maximum(first[0], second[0])
    high = np.minimum(first[1], second[1])
    is_open = has_width(low, high)
    return np.where(is_open, low, np.nan), np.where(is_open, high, np.nan)


def breaks_even(gain: Floats, loss: Floats, ratio: float) -> NDArray[np.bool_]:
    """Which mutants have their threshold at this b/c."""
    return (gain != 0) & tied(_thresholds(gain, loss), ratio, SAME_THRESHOLD)


def _thresholds(gain: Floats, loss: Floats) -> Floats:
    """A mutant without a gain has no threshold, and gets 0. A tie with b/c = 1 is exactly 1."""
    thresholds = np.divide(loss, gain, np.zeros_like(loss), where=gain != 0)
    return np.where(tied(thresholds, 1), 1.0, thresholds)


def has_width(low: Floats | float, high: Floats | float) -> NDArray[np.bool_]:
    """Whether a window is more than a single point that numerical error has widened."""
    return exceeds(high, low, SAME_THRESHOLD)
