"""The paper's qualitative claims about all strategies, and its counts and worked examples.

Each claim stands beside the criterion that we hold it to.
"""

from collections.abc import Iterator
from itertools import product

import numpy as np
from pandas import DataFrame

from reciprocity.analysis.fit import deviations, fit_table, included
from reciprocity.conditions import SINGLE, Condition
from reciprocity.measures.agreement import NEAR, excess, minimal_agreement
from reciprocity.models.ar.equations import StrategyTables, verdict
from reciprocity.simulation.literal import measure
from reciprocity.strategies.named import BY_NAME, LEADING_EIGHT
from reciprocity.strategies.table import (
    Strategy,
    all_strategies,
    third_order_strategies,
    unique_strategies,
)
from reciprocity.studies.paper.claims.claim import Claim, statement

# The proof sketch is tested on image matrices of this many players.
_PLAYERS = 12
_GROUP_SIZES = (2, 5, 9)
_ROUNDING_ERROR = 1e-9


def general_facts(cases: DataFrame, threshold: float) -> Iterator[Claim]:
    """Agreement counts as additional where a − â exceeds `threshold`."""
    simulated = cases[~cases.excluded_simulation].rename(columns={"r_sim": "r", "a_sim": "a"})
    predicted = cases[~cases.excluded_model].rename(columns={"r_ar": "r", "a_ar": "a"})
    for source, states in (("simulation", simulated), ("model", predicted)):
        states = states.assign(additional=excess(states.r, states.a))
        yield from _where_agreement_is_minimal(source, states, threshold)
        yield from _where_agreement_is_additional(source, states, threshold)
    yield from _about_the_models(cases)
    yield from _about_the_deviations(cases)
    yield _two_groups_imply_additional_agreement()
    yield _examples_are_mirror_images()
    yield _leading_eight_in_the_framework()


def _where_agreement_is_minimal(
    source: str, states: DataFrame, threshold: float
) -> Iterator[Claim]:
    unconditional = states[(states.action_rule != "Coco") & (states.observation == "1")]
    single_observer = states[states.observation == SINGLE]
    for text, group in (
        ("AllC and AllD show no additional agreement", unconditional),
        ("a single observer leaves no additional agreement", single_observer),
    ):
        largest = group.additional.max()
        yield statement(
            f"Results, {source}: {text}",
            holds=largest <= threshold,
            criterion=f"The largest a − â, {largest:.3f}, must not pass {threshold}.",
            if_differs=f"{(group.additional > threshold).sum()} of {len(group)} cases pass it.",
        )


def _where_agreement_is_additional(
    source: str, states: DataFrame, threshold: float
) -> Iterator[Claim]:
    cocos = states[states.action_rule == "Coco"]
    additional_by_rate = cocos.groupby("observation", sort=False).additional
    means = additional_by_rate.mean()
    listed_means = ", ".join(f"{mean:.3f}" for mean in means)
    yield statement(
        f"Results, {source}: agreement falls with ψ",
        holds=means.is_monotonic_decreasing,
        criterion=f"The Cocos' mean a − â must fall: {listed_means}.",
    )
    yield statement(
        f"Results, {source}: intermediate rates still show additional agreement",
        holds=(additional_by_rate.max().drop(SINGLE) > threshold).all(),
        criterion=f"Some Coco must pass {threshold} at each of them.",
    )
    near_one_half = states[abs(states.r - 0.5) < 0.05]
    yield statement(
        f"Results, {source}: agreement can be almost maximal where â is lowest",
        holds=(near_one_half.a > 0.95).any(),
        criterion="Some case must have a > 0.95 with r between 0.45 and 0.55.",
    )


def _about_the_models(cases: DataFrame) -> Iterator[Claim]:
    table = fit_table(cases).set_index("observation").drop(SINGLE)
    yield statement(
        "Results: the A-R-model beats the R-model at high and intermediate rates",
        holds=(table.ar_better > table.ar_worse).all(),
        criterion="It must be better more often than worse at each rate.",
    )
    compared = included(cases)
    shift = compared.r_ar - compared.r_rmodel
    yield statement(
        "Abstract: agreement can raise or lower reputations",
        holds=shift.min() < -NEAR and shift.max() > NEAR,
        criterion=f"The two models' r differ by {shift.min():.2f} to {shift.max():.2f}.",
    )
    yield statement(
        "Supplement: every case has an equilibrium", holds=cases.equilibria.min() >= 1, criterion=""
    )


def _about_the_deviations(cases: DataFrame) -> Iterator[Claim]:
    errors = deviations(cases[cases.observation == "1"])
    share_too_low = (errors.a < 0).mean()
    yield statement(
        "Figure S7: the small deviations are systematic",
        holds=max(share_too_low, 1 - share_too_low) > 0.75,
        criterion="Three quarters must share a sign: the predicted a is too low in "
        f"{share_too_low:.0%}, as the paper's estimator pairs each observer with itself.",
    )
    share_alike = (errors.advantage.abs() < NEAR).mean()
    yield statement(
        "Figure S8: the two models mostly differ by less than 0.01",
        holds=share_alike > 0.5,
        criterion=f"They do in {share_alike:.0%} of the cases.",
    )


def _two_groups_imply_additional_agreement() -> Claim:
    as_claimed = []
    possible_counts = range(_PLAYERS)
    for size, first_count, second_count in product(_GROUP_SIZES, possible_counts, possible_counts):
        image = _image_of_two_groups(size, first_count, second_count)
        additional = excess(*measure(image))
        if first_count == second_count:
            as_claimed.append(abs(additional) < _ROUNDING_ERROR)
        else:
            as_claimed.append(additional > _ROUNDING_ERROR)
    return statement(
        "Figure S1: two groups of different reputation imply additional agreement",
        holds=all(as_claimed),
        criterion=f"Measured on {len(as_claimed)} image matrices of {_PLAYERS} players in two "
        "groups: a − â must be positive if their reputations differ, and zero if not.",
    )


def _image_of_two_groups(size: int, first_count: int, second_count: int) -> np.ndarray:
    """Opinions as [observer, subject], with the first `size` players in the first group.

    Each member of that group is thought good by `first_count` others, and each remaining player
    by `second_count` others.
    """
    image = np.zeros((_PLAYERS, _PLAYERS), dtype=bool)
    for subject in range(_PLAYERS):
        good_opinions = first_count if subject < size else second_count
        others = np.delete(np.arange(_PLAYERS), subject)
        image[others[:good_opinions], subject] = True
    return image


def _examples_are_mirror_images() -> Claim:
    printed_mirror_of = {(1, -1, 0, 0): (0, 0, -1, 1), (1, 0, -1, 0): (1, 0, -1, 0)}
    matches = []
    for alpha, mirror_alpha in printed_mirror_of.items():
        for beta in ((1, 0), (1, 1)):
            printed = Strategy.from_alpha(mirror_alpha, beta[::-1])
            matches.append(Strategy.from_alpha(alpha, beta).mirror() == printed)
    return statement(
        "Table S1: the examples are mirror images",
        holds=all(matches),
        criterion="Rows d to f, by exchanging good and bad in the full tables.",
    )


def _leading_eight_in_the_framework() -> Claim:
    outside = [name for name, norm in LEADING_EIGHT.items() if norm.alpha is None]
    return statement(
        "Figure S3: of the leading eight only L2 and L5 lie outside the framework",
        holds=outside == ["L2", "L5"],
        criterion="By their assessment rules. L1's action rule also reads the self-image.",
    )


# The paper's counts and worked examples, which involve no chance.


def framework_numbers(cases: DataFrame) -> Iterator[Claim]:
    yield from _counts(cases)
    lowest_agreement = cases[["a_sim", "a_ar"]].min(axis=None)
    yield _exact("Introduction: lowest minimal agreement", "0.5", round(lowest_agreement, 9))
    yield from _averaging_example()
    yield from _image_scoring_example()


def _exact(text: str, paper: str, ours: float, if_differs: str = "") -> Claim:
    return Claim(text, paper, ours, if_differs=if_differs, exact=True, kind="arithmetic")


def _rounded(text: str, paper: str, ours: float) -> Claim:
    return Claim(text, paper, ours, kind="arithmetic")


def _counts(cases: DataFrame) -> Iterator[Claim]:
    strategies = all_strategies()
    unique = unique_strategies()
    unique_cocos = [strategy for strategy in unique if strategy.action_rule == "Coco"]
    action_rules = {strategy.act for strategy in unique}
    binary = [strategy for strategy in strategies if strategy.alpha and 0 not in strategy.alpha]
    binary_cocos = [strategy for strategy in binary if strategy.action_rule == "Coco"]
    # Such a rule helps or defects for each pair of self-image and opinion of the recipient.
    third_order_action_rules = list(product("CD", repeat=4))

    yield _exact("Methods: strategies in the framework", "324", len(set(strategies)))
    yield _exact("Methods: strategies with unique behaviour", "171", cases.strategy.nunique())
    yield _exact("Methods: action rules among them", "3", len(action_rules))
    yield _exact("Figure 3: unique Cocos", "81", len(unique_cocos))
    yield _exact(
        "Figure 2: conditions",
        "15",
        len(cases[["epsilon", "mu"]].drop_duplicates()),
        if_differs="The paper lists 7 values of ε and 3 of μ, and its statistics match all 21 "
        "pairs.",
    )
    yield _exact("Discussion: strategies without a neutral assessment", "64", len(binary))
    yield _exact("Discussion: Cocos among those", "16", len(binary_cocos))
    yield _exact(
        "Discussion: third-order strategies, mirror images included",
        "2048",
        len(third_order_strategies()) * len(third_order_action_rules),
        if_differs="256 assessment rules × 16 action rules. The paper's figure is half of that, "
        "about the number left once mirror images are removed (2,080).",
    )


def _averaging_example() -> Iterator[Claim]:
    """Two runs with minimal agreement, whose average seems to have additional agreement."""
    yield _rounded("Results: minimal agreement at r = 0.3 and 0.7", "0.58", minimal_agreement(0.3))
    mean_agreement = (minimal_agreement(0.3) + minimal_agreement(0.7)) / 2
    yield _rounded(
        "Results: false additional agreement from averaging those",
        "0.08",
        excess(0.5, mean_agreement),
    )


def _image_scoring_example() -> Iterator[Claim]:
    condition = Condition(mu=0)
    tables = StrategyTables.of([BY_NAME["image-scoring"]], condition)
    any_reputation = 0.5  # image scoring looks at the action alone
    for helped, action, paper in ((True, "helping", "0.9"), (False, "defecting", "0.1")):
        reputation = verdict(any_reputation, any_reputation, helped, tables, condition).item()
        text = f"Discussion: image scoring's reputation after {action}, ε = 0.1"
        yield _rounded(text, paper, reputation)
