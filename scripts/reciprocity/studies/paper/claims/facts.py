"""Each qualitative claim of the paper that can be computed, and the criterion we hold it to."""

from collections.abc import Iterator
from itertools import product

import numpy as np
from pandas import DataFrame, Series

from reciprocity.analysis.fit import advantage, deviations, fit_table, included
from reciprocity.analysis.portrait import agreement_effect, flow
from reciprocity.conditions import EXTREME, SINGLE, STANDARD, Condition
from reciprocity.measures.agreement import NEAR, distance, excess
from reciprocity.models.ar.equilibria import ar_equilibria, stable_points
from reciprocity.simulation.literal import measure
from reciprocity.strategies.named import BY_NAME, LEADING_EIGHT
from reciprocity.strategies.table import Strategy
from reciprocity.studies.paper.claims.verdicts import Claim


def _fact(text: str, holds: object, criterion: str, if_differs: str = "") -> Claim:
    return Claim(text, None, bool(holds), criterion, if_differs, kind="statement")


def _gain_of_two_groups(size: int, admirers: int, others_admirers: int) -> tuple[bool, float]:
    """Whether the groups differ, and a − â as a simulation measures it."""
    counts = np.where(np.arange(12) < size, admirers, others_admirers)
    after = (np.arange(12)[:, None] - np.arange(12) - 1) % 12  # the player's own place comes last
    return admirers != others_admirers, excess(*measure(after < counts))


def general_facts(cases: DataFrame, threshold: float) -> Iterator[Claim]:
    for source, suffix in (("simulation", "sim"), ("model", "ar")):
        kept = cases[~cases[f"excluded_{source}"]]
        r, a = kept[f"r_{suffix}"], kept[f"a_{suffix}"]
        extra, coco, full = excess(r, a), kept.action_rule == "Coco", kept.observation == "1"
        for text, chosen in (
            ("AllC and AllD show no additional agreement", ~coco & full),
            ("a single observer leaves no additional agreement", kept.observation == SINGLE),
        ):
            largest = extra[chosen].max()
            criterion = f"The largest a − â, {largest:.3f}, must not pass {threshold}."
            yield _fact(
                f"Results, {source}: {text}",
                largest <= threshold,
                criterion,
                f"{(extra[chosen] > threshold).sum()} of {chosen.sum()} cases pass it.",
            )
        by_rate = extra[coco].groupby(kept.observation, sort=False)
        means = by_rate.mean()
        yield _fact(
            f"Results, {source}: agreement falls with ψ",
            means.is_monotonic_decreasing,
            f"The Cocos' mean a − â must fall: {', '.join(f'{x:.3f}' for x in means)}.",
        )
        yield _fact(
            f"Results, {source}: intermediate rates still show additional agreement",
            (by_rate.max().drop(SINGLE) > threshold).all(),
            f"Some Coco must pass {threshold} at each of them.",
        )
        yield _fact(
            f"Results, {source}: agreement can be almost maximal where â is lowest",
            (a[abs(r - 0.5) < 0.05] > 0.95).any(),
            "Some case must have a > 0.95 with r between 0.45 and 0.55.",
        )

    table = fit_table(cases).set_index("observation").drop(SINGLE)
    yield _fact(
        "Results: the A-R-model beats the R-model at high and intermediate rates",
        (table.ar_better > table.ar_worse).all(),
        "It must be better more often than worse at each rate.",
    )
    shift = (included(cases).r_ar - included(cases).r_rmodel).agg(["min", "max"])
    yield _fact(
        "Abstract: agreement can raise or lower reputations",
        shift["min"] < -NEAR and shift["max"] > NEAR,
        f"The two models' r differ by {shift['min']:.2f} to {shift['max']:.2f}.",
    )
    yield _fact("Supplement: every case has an equilibrium", cases.equilibria.min() >= 1, "")
    off = deviations(cases[cases.observation == "1"])
    below = (off.a < 0).mean()
    yield _fact(
        "Figure S7: the small deviations are systematic",
        abs(below - 0.5) > 0.25,
        f"Three quarters must share a sign: the predicted a is too low in {below:.0%}, as the "
        "paper's estimator pairs each observer with itself.",
    )
    yield _fact(
        "Figure S8: the two models mostly differ by less than 0.01",
        (off.advantage.abs() < NEAR).mean() > 0.5,
        f"They do in {(off.advantage.abs() < NEAR).mean():.0%} of the cases.",
    )
    gains = [_gain_of_two_groups(*split) for split in product((2, 5, 9), range(12), range(12))]
    yield _fact(
        "Figure S1: two groups of different reputation imply additional agreement",
        all(gain > 1e-9 if differ else abs(gain) < 1e-9 for differ, gain in gains),
        f"Measured on {len(gains)} image matrices of 12 players in two groups: a − â must be "
        "positive if their reputations differ, and zero if not.",
    )
    mirrors = {(1, -1, 0, 0): (0, 0, -1, 1), (1, 0, -1, 0): (1, 0, -1, 0)}
    yield _fact(
        "Table S1: the examples are mirror images",
        all(
            Strategy.from_alpha(alpha, beta).mirror() == Strategy.from_alpha(image, beta[::-1])
            for alpha, image in mirrors.items()
            for beta in ((1, 0), (1, 1))
        ),
        "Rows d to f, by exchanging good and bad in the full tables.",
    )
    yield _fact(
        "Figure S3: of the leading eight only L2 and L5 lie outside the framework",
        [name for name, norm in LEADING_EIGHT.items() if norm.alpha is None] == ["L2", "L5"],
        "By their assessment rules. L1's action rule also reads the self-image.",
    )


def _case(cases: DataFrame, name: str, condition: Condition = STANDARD) -> Series:
    chosen = (cases.epsilon == condition.epsilon) & (cases.mu == condition.mu)
    return cases[chosen & (cases.observation == "1") & (cases.strategy == BY_NAME[name].code)].iloc[
        0
    ]


def strategy_facts(cases: DataFrame, threshold: float) -> Iterator[Claim]:
    raising = ("standing", "simple-standing", "L4", "stern-judging", "judging")
    effects = [
        ("Figure 4", "staying", 1),
        ("Figure S2", "GKGB", -1),
        ("Figure S3", "image-scoring", 0),
    ]
    for figure, name, sign in effects + [("Figure S3", name, 1) for name in raising]:
        effect = agreement_effect(BY_NAME[name], STANDARD)
        verb = {1: "raises", -1: "lowers", 0: "does not affect"}[sign]
        yield _fact(
            f"{figure}: agreement {verb} the reputation of {name}",
            (np.sign(effect.round(12)) == sign).all(),
            f"Δr at d = 1 minus Δr at d = 0 runs from {effect.min():z.3f} to {effect.max():z.3f}.",
        )
    for figure, name in [("Figure 4", "staying"), *(("Figure S3", name) for name in raising[:3])]:
        gain = -advantage(_case(cases, name).to_frame().T).item()
        criterion = f"Its error in r is smaller by {gain:.3f}, which must pass {NEAR}."
        yield _fact(f"{figure}: the A-R-model is more accurate for {name}", gain > NEAR, criterion)
    for figure, name in (("Figure S2", "GKGB"), ("Figure S3", "image-scoring")):
        values = _case(cases, name)[["r_sim", "r_ar", "r_rmodel"]]
        yield _fact(
            f"{figure}: both models and the simulation give the same r for {name}",
            np.ptp(values) < NEAR,
            f"They lie within {np.ptp(values):.4f}, which must be below {NEAR}.",
        )
    for name in raising[3:]:
        case = _case(cases, name)
        extra = excess(case.r_sim, case.a_sim)
        criterion = f"Its simulated a − â, {extra:.3f}, must not pass {threshold}."
        yield _fact(f"Figure S3: agreement is minimal for {name}", extra <= threshold, criterion)
        public = ar_equilibria([BY_NAME[name]], Condition(witnesses=1))[0][-1].r
        yield _fact(
            f"Figure S3: {name} fares starkly worse under private than public assessment",
            public - case.r_ar > 0.25,
            f"r is {case.r_ar:.2f} against {public:.2f}; the gap must pass 0.25.",
        )
    private = _case(cases, "GKGB").r_sim
    public = ar_equilibria([BY_NAME["GKGB"]], Condition(witnesses=1))[0][-1].r
    yield _fact(
        "Figure S2: GKGB's reputation is lower under public assessment",
        private - public > NEAR,
        f"r is {public:.3f} against {private:.3f} in private; the gap must pass {NEAR}.",
    )
    r, d = np.meshgrid(np.linspace(0, 1, 101), np.linspace(0, 1, 101))
    speed = flow(BY_NAME["staying"], STANDARD, r, d).speed
    slow = speed[0, r[0] < 0.3].max() / speed.max()
    yield _fact(
        "Discussion: staying is somewhat stable at r < 0.3 and minimal agreement",
        slow < 0.5,
        f"The speed there is at most {slow:.0%} of the plane's highest, and must be below half.",
    )


def _m1_gap(runs: DataFrame, condition: Condition) -> float:
    """How far the median of M1's runs on either side lies from the stable equilibrium there."""
    own = runs.query(f"epsilon == {condition.epsilon} & mu == {condition.mu}")
    own = own[own.strategy == BY_NAME["M1"].code]
    regions = own.groupby(own.r > 0.5)[["r", "a"]].median().to_numpy().tolist()
    return distance(regions, stable_points(ar_equilibria([BY_NAME["M1"]], condition)[0]))


def multistability_facts(cases: DataFrame, runs: DataFrame) -> Iterator[Claim]:
    """`runs` are those of the two conditions that Figure S4 shows."""
    full = cases[cases.observation == "1"]
    m1 = full[full.name == "M1"]
    yield _fact(
        "Figure S4: M1 has no single stable point in most conditions",
        m1.excluded_model.mean() > 0.5,
        f"It has several in {m1.excluded_model.sum()} of {len(m1)}.",
    )
    patterns = [
        [e.stable for e in ar_equilibria([BY_NAME["M1"]], c)[0]] for c in (STANDARD, EXTREME)
    ]
    yield _fact(
        "Figure S4: M1 has two stable equilibria and an unstable one between",
        patterns == [[True, False, True]] * 2,
        "In both conditions shown, by the eigenvalues of the Jacobian.",
    )
    yield _fact(
        "Figure S4: M1's simulations end in distinct regions",
        all(_case(cases, "M1", condition).r_range > 0.5 for condition in (STANDARD, EXTREME)),
        "Its runs must span more than 0.5 in r in both conditions shown.",
    )
    gap = max(_m1_gap(runs, condition) for condition in (STANDARD, EXTREME))
    yield _fact(
        "Figure S4: M1's simulated regions match its stable equilibria",
        gap < NEAR,
        f"Each region's median run lies within {gap:.4f} of one, which must be below {NEAR}.",
    )
    for name in ("M2", "M3"):
        own = full[full.strategy == BY_NAME[name].code]
        several = own[own.excluded_model]
        yield _fact(
            f"Figure S4: {name} has several equilibria only at low error rates",
            len(several) and max(several.epsilon.max(), several.mu.max()) <= 0.01,
            f"It has them in {len(several)} conditions, which must have ε and μ up to 0.01.",
        )
        states = ar_equilibria([BY_NAME[name]], EXTREME)[0]
        yield _fact(
            f"Figure S4: {name}'s several equilibria come from numerical imprecision",
            len(states) == 1,
            "There would be one true equilibrium.",
            f"There are {len(states)}, at r = {', '.join(f'{state.r:.4f}' for state in states)}, "
            f"and {sum(state.stable for state in states)} are stable.",
        )
