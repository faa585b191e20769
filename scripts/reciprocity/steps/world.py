"""The population as a mechanism's step sees it."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from reciprocity.measures.sampling import Floats

# The index of "good" in the tables of a World, and likewise of "helped".
YES = 0
NO = 1


class World(NamedTuple):
    """The first argument of a step. It is a tuple, so only the arrays' entries can change."""

    step: int  # the number of steps that this run has played so far
    image: NDArray[np.bool_]  # [observer, subject]: whether the opinion is good
    population: int
    epsilon: float
    mu: float
    psi: float
    strategy: NDArray[np.int64]  # [player]: the place of its strategy in the user's list, from 0
    memory: Any  # a named tuple of the arrays that the mechanism's setup returned

    # The remaining fields are for the building blocks in `reciprocity.steps`.
    single_observer: bool
    participants_observe: bool
    chance_to_approve: Floats  # [strategy, donor is good, recipient is good, saw help], YES first
    chance_to_help: Floats  # [strategy, self-image is good, recipient is good], YES first
