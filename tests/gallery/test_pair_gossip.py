"""Gossip in pairs gives the output of its authors' simulator, and an exact agreement."""

from math import exp
from typing import NamedTuple

import pytest

import reciprocity
from projects import ROOT
from support import gaps_in_r_and_a

pytestmark = pytest.mark.slow

PAIR_GOSSIP = ROOT / "docs/gallery/pair_gossip.py"
TOLERANCE = 4  # standard errors of a difference


class Measured(NamedTuple):
    r: float
    r_se: float
    a: float
    a_se: float


# Output of github.com/yohm/sim_indirect_opinion_sync at commit 43fd3eb, unaltered, by τ:
# `PrivateRepGame::Update` for L6 with N = 50, q = 0 (one observer), mu_impl = 0, mu_assess = 0.02.
# Each of 40 runs, with the seeds 1 to 40, waited for 2,000·N steps and measured for 8,000·N steps.
# `NormAverageGoodness` gives the means of r_i and of r_i², from which a follows.
AUTHORS = {
    0.8: Measured(r=0.68855, r_se=0.00138, a=0.70497, a_se=0.00080),
    1: Measured(r=0.73488, r_se=0.00134, a=0.75153, a_se=0.00080),
}


def with_gossip(norm, tau, steps, **settings):
    """Ten runs of `steps` steps with a single observer. Each run measures its second half."""
    return reciprocity.simulate(
        norm,
        mechanism=PAIR_GOSSIP,
        parameters={"tau": tau},
        psi="single",
        epsilon=0,
        protocol="paper",
        segment_steps=steps // 100,
        max_segments=100,
        stop_tolerance=1e-9,  # so that no run stops early
        max_runs=10,
        **settings,
    )


def test_it_agrees_with_the_authors_simulator_at_the_same_tau_only():
    ours = with_gossip("stern-judging", tau=1, steps=60_000, population=50, mu=0.02)
    assert max(gaps_in_r_and_a(ours, AUTHORS[1])) < TOLERANCE
    assert min(gaps_in_r_and_a(ours, AUTHORS[0.8])) > TOLERANCE


def exact_agreement(population, mu, tau):
    """a under the norm GGGG with a single observer, where only the error μ makes a verdict bad.

    Follow two players' opinions of a third. A step may renew one of them by an observation, after
    which they differ as two independent verdicts do. Then they agree if either player adopts the
    other's opinion. Hearing from anybody else changes nothing on average, as all pairs are alike.
    """
    others = population - 1
    renewed = 2 / (population * others)
    independent_verdicts_differ = 2 * mu * (1 - mu)
    did_not_talk = exp(-tau / (others * (others - 1)))
    # This solves: differ = did_not_talk · (renewed · independent + (1 − renewed) · differ).
    differ = (
        did_not_talk * renewed * independent_verdicts_differ / (1 - did_not_talk * (1 - renewed))
    )
    return 1 - differ * (others - 1) / others  # a may draw the same observer twice


@pytest.mark.parametrize(("population", "tau"), [(3, 1), (10, 0), (10, 1), (10, 4)])
def test_it_gives_the_exact_agreement_and_not_that_of_another_tau(population, tau):
    ours = with_gossip("GGGG", tau, steps=20_000, population=population, mu=0.3)
    assert abs(ours.a - exact_agreement(population, 0.3, tau)) < TOLERANCE * ours.a_se
    assert abs(ours.a - exact_agreement(population, 0.3, 1.5 * tau + 0.5)) > TOLERANCE * ours.a_se


def test_a_negative_tau_is_refused():
    with pytest.raises(reciprocity.ReciprocityError, match="tau must be 0 or more"):
        with_gossip("stern-judging", tau=-1, steps=1000)
