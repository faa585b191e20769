"""What the studies of the five extensions show."""

from pandas import DataFrame, concat

from reciprocity.analysis.fit import fit_row, fit_table
from reciprocity.conditions import ERRORS
from reciprocity.measures.agreement import NEAR
from reciprocity.strategies.named import FEATURED

NORMS = {strategy.code: name for name, strategy in FEATURED.items()}
SETTINGS = [*ERRORS, "population"]


def by_study(cases: DataFrame) -> dict[str, DataFrame]:
    return dict(list(cases.groupby("study", sort=False)))


def extension_fit(every: DataFrame) -> DataFrame:
    """Table 1's columns, for each study and observation rate."""
    studies = by_study(every)
    tables = [fit_table(cases).assign(study=name) for name, cases in studies.items()]
    return concat(tables)[["study", "observation", *fit_row(studies["gossip"])]]


def effects(every: DataFrame) -> DataFrame:
    """Each norm's simulated r without extensions, and under a strong dose of each."""
    studies = by_study(every)
    most_asked = studies["pleasing"].pleasing.max()
    doses = {
        "private": ("gossip", "gossip == 0"),
        "assessment_generosity_0.1": (
            "generosity",
            "assessment_generosity == 0.1 & action_generosity == 0",
        ),
        "action_generosity_0.1": (
            "generosity",
            "action_generosity == 0.1 & assessment_generosity == 0",
        ),
        f"pleasing_{most_asked}": ("pleasing", f"pleasing == {most_asked}"),
        "gossip_1": ("gossip", "gossip == 1 & reach == 1"),
        "public": ("witnesses", "witnesses == 1 & reach == 1"),
    }
    table = DataFrame(
        {
            name: studies[study].query(dose).set_index("strategy").r_sim
            for name, (study, dose) in doses.items()
        }
    ).loc[list(NORMS)]
    gain = table.gossip_1 - table.private
    table["from_gossip"] = [
        "gains" if x > NEAR else "loses" if x < -NEAR else "little" for x in gain
    ]
    return table.rename(index=NORMS).rename_axis("norm").reset_index()
