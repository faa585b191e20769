"""The gallery's empathy agrees with the built-in setting of that name."""

import pytest

import reciprocity
from projects import ROOT
from support import gaps_in_r_and_a

pytestmark = pytest.mark.slow

EMPATHY = ROOT / "docs/gallery/empathy.py"
SETTINGS = {"population": 50, "protocol": "converged", "standard_error": 0.002}
TOLERANCE = 4  # standard errors of a difference


def gaps_to_the_built_in(norm, psi, chance, empathy):
    """The differences in r and in a, counted in their standard errors."""
    written = reciprocity.simulate(
        norm, psi=psi, mechanism=EMPATHY, parameters={"chance": chance}, **SETTINGS
    )
    built_in = reciprocity.simulate(norm, psi=psi, empathy=empathy, **SETTINGS)
    return gaps_in_r_and_a(written, built_in)


@pytest.mark.parametrize(
    ("norm", "psi", "chance"),
    [("stern-judging", 1, 0.5), ("stern-judging", 1, 0.9), ("staying", 0.5, 0.5)],
)
def test_it_agrees_with_the_built_in_empathy(norm, psi, chance):
    assert max(gaps_to_the_built_in(norm, psi, chance, empathy=chance)) < TOLERANCE


def test_a_wrong_chance_fails_the_comparison():
    assert min(gaps_to_the_built_in("stern-judging", 1, chance=0.85, empathy=0.9)) > TOLERANCE


@pytest.mark.parametrize("chance", [-0.1, 1.1])
def test_a_chance_that_is_no_probability_is_refused(chance):
    with pytest.raises(reciprocity.ReciprocityError, match="chance must be from 0 to 1"):
        reciprocity.simulate("staying", mechanism=EMPATHY, parameters={"chance": chance})


def test_the_trait_scales_the_chance():
    by_trait = reciprocity.simulate(
        "SJ+empathy=0.5", mechanism=EMPATHY, parameters={"chance": 1}, **SETTINGS
    )
    built_in = reciprocity.simulate("SJ", empathy=0.5, **SETTINGS)
    assert max(gaps_in_r_and_a(by_trait, built_in)) < TOLERANCE
