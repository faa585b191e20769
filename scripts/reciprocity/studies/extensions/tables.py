"""What the studies of the five extensions show."""

from pandas import DataFrame, Series, concat

from reciprocity.analysis.fit import fit_row, fit_table
from reciprocity.conditions import ERRORS
from reciprocity.measures.agreement import NEAR
from reciprocity.strategies.named import FEATURED

NORMS = {strategy.code: name for name, strategy in FEATURED.items()}
SETTINGS = [*ERRORS, "population"]  # each combination of these gets a table of its own


def by_study(cases: DataFrame) -> dict[str, DataFrame]:
    """The cases of each extension's study, by its name."""
    return dict(list(cases.groupby("study", sort=False)))


def extension_fit(cases: DataFrame) -> DataFrame:
    """Table 1's columns, for each study and observation rate."""
    studies = by_study(cases)
    tables = [fit_table(study).assign(study=name) for name, study in studies.items()]
    statistics = list(fit_row(studies["gossip"]))  # any study gives the same column names
    return concat(tables)[["study", "observation", *statistics]]


def effects(cases: DataFrame) -> DataFrame:
    """Each norm's simulated r without extensions, and under a strong setting of each."""
    studies = by_study(cases)

    def simulated_r(study: str, query: str) -> Series:
        return studies[study].query(query).set_index("strategy").r_sim

    most_asked = studies["pleasing"].pleasing.max()
    columns = {
        "private": simulated_r("gossip", "gossip == 0"),
        "assessment_generosity_0.1": simulated_r(
            "generosity", "assessment_generosity == 0.1 & action_generosity == 0"
        ),
        "action_generosity_0.1": simulated_r(
            "generosity", "action_generosity == 0.1 & assessment_generosity == 0"
        ),
        f"pleasing_{most_asked}": simulated_r("pleasing", f"pleasing == {most_asked}"),
        "gossip_1": simulated_r("gossip", "gossip == 1 & reach == 1"),
        "one_witness": simulated_r("witnesses", "witnesses == 1 & reach == 1"),
    }
    table = DataFrame(columns).loc[list(NORMS)]
    table["from_gossip"] = [_in_words(change) for change in table.gossip_1 - table.private]
    return table.rename(index=NORMS).rename_axis("norm").reset_index()


def _in_words(change_in_r: float) -> str:
    if change_in_r > NEAR:
        return "gains"
    if change_in_r < -NEAR:
        return "loses"
    return "little"
