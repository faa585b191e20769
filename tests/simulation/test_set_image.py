"""A run that starts from a given image matrix."""

import numpy as np
import pytest

from reciprocity.conditions import Condition
from reciprocity.simulation import literal
from reciprocity.simulation.kernel.populations import Populations
from reciprocity.simulation.lineups import homogeneous
from reciprocity.strategies.named import LEADING_EIGHT
from support import literal_step, side_by_side

STRATEGIES = [*LEADING_EIGHT.values(), LEADING_EIGHT["L3"]]  # one more than a tile holds
STEPS = 20


@pytest.mark.parametrize(
    "settings",
    [
        {"population": 3},
        {"population": 64},
        {"population": 70, "start": "bad"},
        {"population": 70, "scores": 2, "participants_observe": True, "gossip": 0.3},
    ],
    ids=str,
)
def test_every_lane_plays_on_from_the_matrix_as_the_literal_simulator_does(settings):
    condition = Condition(**settings)
    start = np.random.default_rng(1).random((condition.population,) * 2) < 0.6
    populations = Populations(homogeneous(STRATEGIES, condition), condition, seed=1)
    populations.begin(0)
    populations.set_image(start)
    means = side_by_side(populations.advance(STEPS))

    steps = [literal_step(populations, time) for time in range(STEPS)]
    for lane, strategy in enumerate(STRATEGIES):
        image = start.copy()
        if not condition.self_images:
            np.fill_diagonal(image, True)
        scores = literal.Scores.at_start(image, condition.scores)
        course = []
        for step in steps:
            literal.play(image, [strategy] * condition.population, step, scores)
            course.append(literal.measure(image))
        np.testing.assert_array_equal(populations.image(lane), image)
        np.testing.assert_allclose(means[lane, :2], np.mean(course, axis=0))


def test_the_next_run_does_not_remember_the_matrix():
    condition = Condition(population=70)
    populations = Populations(homogeneous(STRATEGIES, condition), condition, seed=1)
    populations.begin(0)
    random_start = populations.image(0).copy()
    populations.set_image(np.ones((70, 70), bool))
    populations.begin(0)
    np.testing.assert_array_equal(populations.image(0), random_start)
