"""The examples with traits and tallies agree with values for infinitely many players.

N players differ from those by terms of order 1/N, which each comparison allows for.
"""

import numpy as np
import pytest

import reciprocity
from projects import ROOT

pytestmark = pytest.mark.slow

GALLERY = ROOT / "docs/gallery"
N = 1000
SETTINGS = {"epsilon": 0, "mu": 0.02, "burn_in": 100, "sweeps": 1000}


def assert_near(values, errors, expected, per_player):
    assert (abs(np.subtract(values, expected)) < 4 * np.array(errors) + per_player / N).all()


def test_punishment():
    """From the code of Glynatsi, Hilbe and Murase (2025), commit 044bb7c, at b = 3 and c = 1."""
    groups = {"SJ+punishes=1": N - 3, "SJ": 1, "ALLC": 1, "ALLD": 1}
    longer = SETTINGS | {"sweeps": 10_000, "runs": 8}
    mix = reciprocity.compete(groups, mechanism=GALLERY / "punishment.py", benefit=3, **longer)
    assert_near(mix.image[0], mix.image_se[0], [0.98, 0.9608, 0.9608, 0.02], per_player=1)
    assert_near(mix.payoffs, mix.payoffs_se, [1.94, 1.87496, 1.85496, -0.626], per_player=5)
    assert_near(mix.tallies["punishments"], mix.tallies_se["punishments"], [0.02, 0, 0, 0], 1)
    assert mix.notes == []


@pytest.mark.parametrize(("quorum", "good"), [(1, 0.99847), (2, 0.92587)])
def test_an_institution(quorum, good):
    """The equations of Radzvilavicius, Kessinger and Plotkin (2021) for a board of two."""
    mix = reciprocity.compete(
        {"SJ+adheres=1": N},
        mechanism=GALLERY / "institution.py",
        parameters={"quorum": quorum},
        execution_error=0.02,
        **SETTINGS,
    )
    assert_near(mix.cooperation, mix.cooperation_se, 0.98 * good, per_player=0.5)


def test_those_who_do_not_adhere_play_the_papers_step():
    mix = reciprocity.compete({"SJ": 50}, mechanism=GALLERY / "institution.py")
    built_in = reciprocity.compete({"SJ": 50})
    assert_near(
        mix.cooperation,
        np.hypot(mix.cooperation_se, built_in.cooperation_se),
        built_in.cooperation,
        0,
    )


def test_three_reputations():
    """Our solution of the equations in the code of Murase, Kim and Baek (2022), commit 1b5676a."""
    step = GALLERY / "three_reputations.py"
    mix = reciprocity.compete({"SJ": N}, mechanism=step, execution_error=0.02, **SETTINGS)
    shares, errors = (np.ravel(list(of.values())) for of in (mix.tallies, mix.tallies_se))
    assert_near(shares, errors, [0.07614, 0.25895, 0.66492], per_player=2)
    assert_near(mix.cooperation, mix.cooperation_se, 0.50788, per_player=3)
