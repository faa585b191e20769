"""Replicator dynamics: rest points, their stability and their basins."""

import numpy as np
import pytest

import reciprocity
from reciprocity import InputError
from reciprocity.evolution.compositions import compositions
from reciprocity.evolution.replicator import Lattice
from reciprocity.evolution.rest_points import rest_sets
from support import outside_values

ERRORS = {"epsilon": 0, "mu": 0.02, "execution_error": 0.02}


@pytest.mark.slow
@pytest.mark.parametrize("norm", ["simple standing", "scoring", "stern judging", "shunning"])
def test_replicator_dynamics_match_another_implementation(norm):
    result = reciprocity.replicator(
        ["ALLC", "ALLD", norm], psi="single", benefit=1, cost=0.2, **ERRORS
    )
    ends = outside_values("replicator_endpoints").query(f"norm == '{norm}'")
    assert (sum(point.stable for point in result.rest_points), result.notes) == (len(ends), [])
    for end in ends.itertuples():
        (point,) = (p for p in result.rest_points if np.allclose(p.shares, end[2:5], atol=2e-5))
        assert (point.kind, point.stable) == (end.kind, True)
        assert point.intended_cooperation == pytest.approx(end.cooperation, abs=1e-5)
        assert abs(171 * point.basin - end.starts_of_171) <= 2
    field = outside_values("replicator_field").query(f"norm == '{norm}'")
    assert len(field) >= 3
    shares = field[["x_allc", "x_alld", "x_disc"]].to_numpy()
    flow = result.flow().round(9).set_index(["x_0", "x_1", "x_2"])
    moves = flow.loc[list(map(tuple, shares)), ["dx_0", "dx_1", "dx_2"]]
    np.testing.assert_allclose(moves, field[["dx_allc", "dx_alld", "dx_disc"]], atol=1e-5)


@pytest.mark.parametrize(
    ("matrix", "expected"),
    [
        ([[0, 3], [1, 0]], {(0.75, 0.25): 1}),  # hawks and doves
        ([[3, 0], [0, 1.01]], {(1, 0): 149 / 199, (0, 1): 50 / 199}),  # a stag hunt
        ([[0, -1, 2], [2, 0, -1], [-1, 2, 0]], {(0.3333, 0.3333, 0.3333): 1}),  # a damped cycle
        ([[0, -1, 1], [1, 0, -1], [-1, 1, 0]], {}),  # closed orbits
    ],
)
def test_matrix_games(matrix, expected):
    def payoffs(shares):
        return shares @ np.transpose(matrix)

    shares = compositions(20, len(matrix)) / 20
    found = rest_sets(payoffs, Lattice(shares, payoffs(shares), 20), 1e-9)
    assert len(found) == len(matrix) + 1
    assert {tuple(x.points[0].round(4)): x.basin for x in found if x.stable} == pytest.approx(
        expected
    )


def test_one_strategy_is_refused():
    with pytest.raises(InputError, match="two or three"):
        reciprocity.replicator(["L1"])
