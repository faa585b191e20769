"""The simulation of populations with several strategies."""

import numpy as np

import reciprocity
from reciprocity.conditions import Condition
from reciprocity.simulation import literal
from reciprocity.simulation.kernel.populations import Populations
from reciprocity.simulation.lineups import homogeneous
from reciprocity.simulation.mixed import simulate_mixed
from reciprocity.simulation.protocols import ConvergedProtocol
from reciprocity.strategies.named import BY_NAME
from support import assert_within, literal_step


def test_the_matrices_are_those_of_the_literal_simulator():
    lineup = ((BY_NAME["L2"], 40), (BY_NAME["ALLD"], 2), (BY_NAME["GKGB"], 28))
    condition = Condition(population=70, pleasing=3, participants_observe=True)
    runs = simulate_mixed(
        [lineup], condition, ConvergedProtocol(burn_in=0, sweeps=20, runs=2), seed=1
    )
    populations = Populations([lineup], condition, seed=1)
    populations.begin(0)
    image, group = populations.image(0).copy(), np.repeat([0, 1, 2], [40, 2, 28])
    members, acts, looks = np.eye(3)[group], np.zeros((2, 3, 3)), []
    for _ in range(2):
        populations.advance(700)
        for step in (literal_step(populations, time) for time in range(700)):
            helped = literal.play(image, [lineup[g][0] for g in group], step)
            acts[:, group[step.donor], group[step.recipient]] += helped, 1
        others = 1 - np.eye(70)
        looks.append(members.T @ (image * others) @ members / (members.T @ others @ members))
    np.testing.assert_allclose(runs.image[0, 0], np.mean(looks, axis=0))
    populations.begin(0)
    halves = [populations.play_by_group(700, groups=3) for _ in range(2)]
    np.testing.assert_array_equal(sum(half.help_given[0] for half in halves), acts[0])
    np.testing.assert_array_equal(sum(half.meetings[0] for half in halves), acts[1])


def test_a_mix_of_one_strategy_with_itself_is_the_homogeneous_population():
    staying, condition = BY_NAME["staying"], Condition()
    lineups = [((staying, 30), (staying, 70)), *homogeneous([staying], condition)]
    runs = simulate_mixed(
        lineups, condition, ConvergedProtocol(burn_in=150, sweeps=2000, runs=8), seed=1
    )
    assert list(runs.overall) == ["r", "a", "cooperation"]
    for means in runs.overall.values():
        np.testing.assert_array_equal(means[:, 0], means[:, 1])
    mix = reciprocity.compete([("staying", 30), ("L7", 70)])
    alone = reciprocity.simulate("staying", protocol="converged")
    assert_within(mix.image, alone.r, mix.image_se, alone.r_se, sigmas=5)
