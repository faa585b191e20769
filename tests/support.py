"""Helpers for the tests of the simulation."""

from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
from hypothesis import strategies as st

from reciprocity.simulation import literal
from reciprocity.simulation.kernel.events import FLIPS, MISPERCEIVES, OBSERVES
from reciprocity.simulation.kernel.populations import Populations
from reciprocity.simulation.lineups import homogeneous
from reciprocity.strategies.named import BY_NAME
from reciprocity.strategies.table import Strategy
from reciprocity.studies.literature.values import published

ALPHAS = list(product((1, 0, -1), repeat=4))
chances = st.integers(0, 1000).map(lambda thousandths: thousandths / 1000)
tables = st.builds(Strategy.from_table, st.tuples(*[chances] * 8), st.tuples(*[chances] * 4))


def bits_of(words):
    """[…, word] as […, bit]."""
    packed = np.ascontiguousarray(words, "<i8").view(np.uint8)
    return np.unpackbits(packed, axis=-1, bitorder="little").astype(bool)


def literal_step(populations, time):
    """One step of the events that the kernel last played, for the literal simulator."""
    events, extensions = populations.events, populations.extensions
    donor, recipient, first = events.players[:3, time].tolist()

    def bits(mask, first=first):
        return np.concatenate([np.zeros(64 * first, bool), bits_of(mask[:, time])])

    def members(mask, first=0):
        return np.flatnonzero(bits(mask, first)).tolist()

    masks = events.masks
    step = literal.Step(
        donor,
        recipient,
        members(masks[OBSERVES], first),
        bits(masks[MISPERCEIVES]),
        bits(masks[FLIPS]),
        acts=bool,
        approves=lambda observer, chance: bool(chance),
    )
    if extensions:
        extras = extensions.extras
        witnesses, gossip = extras.witnesses, extras.gossip
        acts = dict(zip(extensions.act_levels, extras.act_luck[:, time] != 0, strict=True))
        approves = dict(zip(extensions.assess_levels, map(bits, extras.assess_luck), strict=True))
        step.acts = lambda chance: chance > 0 and acts[chance]
        step.approves = lambda observer, chance: chance > 0 and approves[chance][observer]
        step.asked, step.witnesses = members(extras.asked), members(witnesses.chosen)
        digits = [bits(plane, 0) for plane in witnesses.heard]
        step.adopted = {
            player: sum(int(digit[player]) << place for place, digit in enumerate(digits))
            for player in members(witnesses.listeners)
        }
        step.public = populations.condition.public
        step.empathic = members(extras.empathic, first)
        step.recipient_flips = members(extras.recipient_flips, first)
        luck = dict(zip(extensions.recipient_levels, map(bits, extras.recipient_luck), strict=True))
        step.approves_recipient = lambda observer, chance: chance > 0 and luck[chance][observer]
        if gossip.happens[time]:
            step.teller, step.subject = int(gossip.tellers[time]), int(gossip.subjects[time])
            step.hearers = members(gossip.listeners)
    return step


def begun(condition):
    """One population at the start of a run, for a look at its events."""
    populations = Populations(homogeneous([BY_NAME["staying"]], condition), condition, seed=1)
    populations.begin("test")
    return populations


def assert_kernel_is_literal(lineups, condition, steps=60):
    """The same events must give the same matrices and means, over two calls."""
    populations = Populations(lineups, condition, seed=3)
    populations.begin(0)
    images = [populations.image(lane).copy() for lane in range(len(lineups))]
    scores = [literal.Scores.at_start(image, condition.scores) for image in images]
    for _ in range(2):
        means = side_by_side(populations.advance(steps))
        events = [literal_step(populations, time) for time in range(steps)]
        for lane, (lineup, image) in enumerate(zip(lineups, images, strict=True)):
            players = [s.under(condition) for s, count in lineup for _ in range(count)]
            course = [
                (literal.play(image, players, e, scores[lane]), *literal.measure(image))
                for e in events
            ]
            np.testing.assert_array_equal(populations.image(lane), image)
            np.testing.assert_allclose(means[lane, [2, 0, 1]], np.mean(course, axis=0), atol=1e-12)


def side_by_side(measures):
    """An engine's measures as one array [..., (r, a, cooperation)]."""
    return np.stack([measures[name] for name in ("r", "a", "cooperation")], axis=-1)


def long_runs(strategies, condition, rounds=300, burn_in=150, runs=16):
    """The mean and the standard error of [strategy, (r, a, cooperation)]."""
    populations = Populations(homogeneous(strategies, condition), condition, seed=11)
    values = []
    for run in range(runs):
        populations.begin(run)
        populations.advance(burn_in * condition.steps_per_round)
        values.append(side_by_side(populations.advance(rounds * condition.steps_per_round)))
    return np.mean(values, axis=0), np.std(values, axis=0, ddof=1) / np.sqrt(runs)


def assert_within(ours, theirs, *errors, sigmas=4):
    """Within so many combined standard errors."""
    allowed = sigmas * np.sqrt(sum(np.square(error) for error in errors))
    gaps = np.abs(np.subtract(ours, theirs))
    assert gaps.size, "there is nothing to compare"
    assert np.all(np.isfinite(allowed)), "any value would pass"
    assert np.all(gaps <= allowed + 1e-12), (ours, theirs, allowed)


def gaps_in_r_and_a(ours, theirs):
    """The differences between two results in r and in a, counted in their standard errors."""
    return (
        abs(ours.r - theirs.r) / np.hypot(ours.r_se, theirs.r_se),
        abs(ours.a - theirs.a) / np.hypot(ours.a_se, theirs.a_se),
    )


def outside_values(name):
    """A file of tests/values/ or of the literature study. Its first line gives its source."""
    path = Path(__file__).parent / f"values/{name}.csv"
    return pd.read_csv(path, comment="#") if path.exists() else published(name)
