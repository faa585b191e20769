"""Whatever is combined, a command answers, or refuses and names what it cannot do.

Each case draws a pair of mechanisms and some kinds of strategy from its own seed. For a wider
search, raise the numbers in `DRAWS`.
"""

import random
import re

import numpy as np
import pytest

import reciprocity
from reciprocity.conditions import EXTENSIONS
from reciprocity.models.catalogue import MODELS

MECHANISMS = [
    {"assessment_generosity": 0.1},
    {"action_generosity": 0.1},
    {"execution_error": 0.05},
    {"pleasing": 3},
    {"gossip": 0.3},
    {"gossip": 0.3, "reach": 0.5},
    {"witnesses": 2},
    {"witnesses": 1, "reach": 0},
    {"participants_observe": True},
    {"start": "bad"},
    {"public": True},
    {"empathy": 0.5},
    {"scores": 2},
    {"recipient_mu": 0.05},
    {"in_turns": True},
    {"psi": 0.5},
    {"psi": "single"},
    {"epsilon": 0, "mu": 0},
]
NORMS = {
    "named": "staying",
    "third-order": "GBBGGBBB/CD",
    "reads its self-image": "GBGGGBGB/CDCC",
    "probabilistic": "1,-0.8,0,0.3/1,0.1",
    "judges the recipient": "GBBG/CD/GGGBGBGB",
}
# The words by which a refusal may name a setting or a kind of strategy, beside the setting's key.
OTHER_NAMES = {
    "participants_observe": "self-image",
    "recipient_mu": "recipient",
    "mu": "cognitive error",
    "reads its self-image": "self-image",
    "judges the recipient": "recipient",
}
SHORT_RUNS = {"protocol": "paper", "max_runs": 2, "max_segments": 5, "segment_steps": 50}
SHORT_MIXED_RUNS = {"burn_in": 5, "sweeps": 100, "runs": 2}
POPULATION = 6

# The command, its model, and how many cases are drawn. The slower commands get fewer.
DRAWS = [
    ("simulate", None, 12),
    *(("predict", model, 12) for model in MODELS),
    *(("sweep", model, 3) for model in (None, *MODELS)),
    *(("portrait", model, 2) for model in MODELS),
    ("compete", None, 10),
    ("compete", "infinite", 6),
    ("invade", None, 10),
    ("invade", "infinite", 15),
    ("evolve", None, 10),
    ("evolve", "infinite", 15),
    ("evolve with mutation", None, 10),
    ("evolve with mutation", "infinite", 5),
    ("replicator", None, 1),
    ("search", None, 2),
]


def call(command, model, strategies, settings):
    """Run the command on a tiny population, with as many of the strategies as it takes."""
    if command not in ("replicator", "search"):
        settings = {"population": POPULATION, **settings}
    if model:
        settings["model"] = model
    mixed = {**settings, "threads": 1, **({} if model else SHORT_MIXED_RUNS)}
    match command:
        case "simulate" | "portrait":
            function = getattr(reciprocity, command)
            return function(strategies[0], threads=1, **SHORT_RUNS, **settings)
        case "predict":
            return reciprocity.predict(strategies[0], **settings)
        case "sweep":
            return reciprocity.sweep(
                strategies, threads=1, **({} if model else SHORT_RUNS), **settings
            )
        case "compete":
            players = POPULATION // len(strategies)
            return reciprocity.compete([(strategy, players) for strategy in strategies], **mixed)
        case "invade":
            return reciprocity.invade(*strategies[:2], **mixed)
        case "evolve":
            return reciprocity.evolve(strategies, **mixed)
        case "evolve with mutation":
            return reciprocity.evolve(strategies, mutation=0.01, **mixed)
        case "replicator":
            return reciprocity.replicator(strategies, **settings)
        case "search":
            return reciprocity.search(threads=1, **settings)


def draw(command, model, number):
    """One or two norms among unconditional strategies, two mechanisms, and all their names."""
    generator = random.Random(f"{command} {model} {number}")
    # Two norms give the model two axes, which is too slow for a whole simplex.
    norms = 1 if command == "replicator" else generator.choice([1, 1, 2])
    kinds = generator.sample(list(NORMS), norms)
    strategies = [NORMS[kind] for kind in kinds] + generator.sample(["ALLC", "ALLD"], 3 - norms)
    strategies = strategies[: generator.choice([2, 3])]
    if command not in ("simulate", "predict", "portrait"):
        generator.shuffle(strategies)

    first, second = generator.sample(MECHANISMS, 2)
    settings = first | second
    names = [*settings, *(OTHER_NAMES[key] for key in [*settings, *kinds] if key in OTHER_NAMES)]
    return strategies, settings, names


def check(command, model, number):
    strategies, settings, names = draw(command, model, number)
    case = f"{command} {strategies} with {settings}"
    refusal = None
    try:
        result = call(command, model, strategies, settings)
    except reciprocity.ReciprocityError as error:
        refusal = str(error)

    if refusal is not None:
        patterns = [r"\b" + name.replace("_", "[-_ ]") for name in names]
        assert re.search("|".join(patterns), refusal), f"{case}: {refusal}"
    elif command == "portrait":
        assert result.axes, case
    elif command == "sweep":
        assert (result.r.between(0, 1) | (result.notes != "")).all(), case
    else:
        assert not result.to_frame().empty, case
        assert "nan" not in str(result).split(), case
        assert "n/a" not in str(result) or result.notes, f"{case}: a value is missing silently"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("command", "model", "number"),
    [(command, model, number) for command, model, draws in DRAWS for number in range(draws)],
)
def test_a_combination_is_answered_or_refused_by_name(command, model, number):
    check(command, model, number)


@pytest.mark.slow
@pytest.mark.parametrize("kind", NORMS)
@pytest.mark.parametrize("model", [None, "infinite"])
@pytest.mark.parametrize("command", ["compete", "invade", "evolve", "evolve with mutation"])
def test_every_kind_of_strategy_mixes_with_others(command, model, kind):
    """The draws may miss a kind, or meet it only with mechanisms that are refused."""
    result = call(command, model, [NORMS[kind], "ALLC", "ALLD"], {"participants_observe": True})
    assert "n/a" not in str(result)


def test_every_mechanism_is_drawn_from():
    assert set(EXTENSIONS) <= {key for mechanism in MECHANISMS for key in mechanism}


def test_a_recipient_rule_evolves_beside_strategies_without_one():
    """The mixes of ALLC and ALLD alone have shorter tables than those with the norm."""
    norm = NORMS["judges the recipient"]
    settings = {"model": "infinite", "population": 10}
    together = reciprocity.evolve([norm, "ALLC", "ALLD"], **settings).fixation
    with_norm = reciprocity.evolve([norm, "ALLC"], **settings).fixation
    without_norm = reciprocity.evolve(["ALLC", "ALLD"], **settings).fixation
    np.testing.assert_allclose(together[:2, :2], with_norm, rtol=1e-6)
    np.testing.assert_allclose(together[1:, 1:], without_norm, rtol=1e-6)
