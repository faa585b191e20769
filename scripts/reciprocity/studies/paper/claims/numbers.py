"""Each number that the paper states, and how ours is computed."""

from collections.abc import Iterator
from itertools import product

from pandas import DataFrame

from reciprocity.analysis.fit import fit_row, fit_table
from reciprocity.conditions import SINGLE, Condition
from reciprocity.measures.agreement import excess, minimal_agreement
from reciprocity.models.ar.equations import Tables, verdict
from reciprocity.strategies.named import BY_NAME
from reciprocity.strategies.table import all_strategies, third_order_strategies, unique_strategies
from reciprocity.studies.paper.claims.verdicts import Claim
from reciprocity.studies.paper.printed import TABLE_1

_CELLS = {
    "median": "median Δ",
    "within_0.01": "% with Δ < 0.01",
    "within_0.05": "% with Δ < 0.05",
    "ar_better": "% with the A-R-model better",
    "ar_worse": "% with the A-R-model worse",
    "range_low": "lower end of the range",
    "range_high": "upper end of the range",
}
_SOLVER = (
    "The cause is not known. Imprecise equilibria on the paper's side would explain it, "
    "but that is a guess."
)
_SINGLE = (
    "With one observer Δr is about 1/98 of its usual size, so a solver with a fixed tolerance may "
    "stop early, but that is a guess. This row also measures the stopping rule, which ends slow "
    "runs before they settle (docs/accuracy.md)."
)


def framework_numbers(cases: DataFrame) -> Iterator[Claim]:
    def count(text: str, paper: str, ours: float, if_differs: str = "") -> Claim:
        return Claim(text, paper, ours, if_differs=if_differs, exact=True, kind="arithmetic")

    def example(text: str, paper: str, ours: float) -> Claim:
        return Claim(text, paper, ours, kind="arithmetic")

    every, unique = all_strategies(), unique_strategies()
    binary = [s for s in every if s.alpha and 0 not in s.alpha]
    yield count("Methods: strategies in the framework", "324", len(set(every)))
    yield count("Methods: strategies with unique behaviour", "171", cases.strategy.nunique())
    yield count("Methods: action rules among them", "3", len({s.act for s in unique}))
    yield count("Figure 3: unique Cocos", "81", sum(s.action_rule == "Coco" for s in unique))
    yield count(
        "Figure 2: conditions",
        "15",
        len(cases[["epsilon", "mu"]].drop_duplicates()),
        "The paper lists 7 values of ε and 3 of μ, and its statistics match all 21 pairs.",
    )
    yield count("Discussion: strategies without a neutral assessment", "64", len(binary))
    yield count("Discussion: Cocos among those", "16", sum(s.action_rule == "Coco" for s in binary))
    yield count(
        "Discussion: third-order strategies, mirror images included",
        "2048",
        len(third_order_strategies()) * len(list(product("CD", repeat=4))),
        "256 assessment rules × 16 action rules. The paper's figure is half of that, about the "
        "number left once mirror images are removed (2,080).",
    )
    lowest = cases[["a_sim", "a_ar"]].min(axis=None)  # of all that we simulated and predicted
    yield count("Introduction: lowest minimal agreement", "0.5", round(lowest, 9))
    yield example("Results: minimal agreement at r = 0.3 and 0.7", "0.58", minimal_agreement(0.3))
    spurious = excess(0.5, (minimal_agreement(0.3) + minimal_agreement(0.7)) / 2)
    yield example("Results: false additional agreement from averaging those", "0.08", spurious)
    condition = Condition(mu=0)
    tables = Tables.of([BY_NAME["image-scoring"]], condition)
    for helped, action, paper in ((True, "helping", "0.9"), (False, "defecting", "0.1")):
        ours = verdict(0.5, 0.5, helped, tables, condition).item()
        yield example(
            f"Discussion: image scoring's reputation after {action}, ε = 0.1", paper, ours
        )


def result_numbers(cases: DataFrame, threshold: float) -> Iterator[Claim]:
    full = cases[cases.observation == "1"]
    cocos = full[full.action_rule == "Coco"]
    shown = cocos[~cocos.excluded_simulation]
    several = full[full.excluded_model]
    additional = 100 * (excess(shown.r_sim, shown.a_sim) > threshold).mean()
    yield Claim("Figure 2: % of Coco cases with additional agreement", "25.2", additional)
    for text, paper, group in (
        ("Figure 2: % of Coco", "2.9", cocos),
        ("Results: % of", "2.8", full),
    ):
        yield Claim(f"{text} simulations excluded", paper, 100 * group.excluded_simulation.mean())
    yield Claim(
        "Figure 2: cases with several equilibria",
        "27",
        len(several),
        if_differs="Subdivision finds every equilibrium, and exact algebra confirms them. A fixed "
        "set of starting points can miss the close pairs of M2 and M3.",
        exact=True,
    )
    yield Claim(
        "Figure 2: strategies with those cases", "3", several.strategy.nunique(), exact=True
    )
    yield Claim(
        "Results: % of Coco cases with the A-R-model better", "24", fit_row(cocos)["ar_better"]
    )
    yield Claim(
        "Figure S8: % of cases with the A-R-model better",
        "11.4",
        fit_row(full)["ar_better"],
        kind="repeat",
    )
    yield Claim("Supplement: segments in a run, ψ = 1", "19.9", full.mean_segments.mean())
    yield Claim("Supplement: runs of a case, ψ = 1", "13.4", full.runs.mean())

    table = fit_table(cases).set_index("observation")
    many = table.drop(SINGLE)
    for column, low, high in (("within_0.01", "92.7", "95.7"), ("ar_better", "4.6", "11.5")):
        yield Claim(
            f"Results: lowest {_CELLS[column]}, ψ ≥ 0.25", low, many[column].min(), kind="repeat"
        )
        yield Claim(
            f"Results: highest {_CELLS[column]}, ψ ≥ 0.25", high, many[column].max(), kind="repeat"
        )
    yield Claim("Results: largest gain in accuracy", "0.5", -many.range_low.min(), kind="repeat")
    for rate, row in TABLE_1.items():
        where, why = ("single observer", _SINGLE) if rate == SINGLE else (f"ψ = {rate}", _SOLVER)
        for column, paper in row.items():
            text = f"Table 1, {where}: {_CELLS[column]}"
            yield Claim(text, paper, table.loc[rate, column], if_differs=why)
