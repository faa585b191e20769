"""The tables of the search."""

from pandas import DataFrame

from reciprocity.conditions import ERRORS
from reciprocity.studies.evolution.stable_map import is_on_map

_CASE = [*ERRORS, "rate", "strategy", "name", "cooperation"]
_WINDOW = ["all_low", "all_high", "all_low_mutant", "all_high_mutant"]
PROBABILISTIC_ENDS = ["probabilistic_low", "probabilistic_high"]


def on_map(searches: DataFrame) -> DataFrame:
    """The strategies that resist their action rules at a b/c on the map, and the unsolved ones."""
    kept = searches[is_on_map(searches.low) | ~searches.solved]
    against_action_rules = ["r", "a", "low", "high", "neutral", "solved"]
    further_tests = [*PROBABILISTIC_ENDS, "collapses", "all_low", "all_high"]
    return kept[[*_CASE, *against_action_rules, *further_tests]]


def against_all(searches: DataFrame) -> DataFrame:
    """The windows against all others under private assessment, first those that do not collapse.

    A window that an unsolved rival might narrow has a row without ends.
    """
    kept = searches[searches.all_unsolved.notna() & (searches.rate != "public")]
    kept = kept.astype({"all_neutral": int, "all_unsolved": int})
    doubts = ["all_neutral", "all_unsolved", "robust_low", "robust_high", "all_collapses"]
    return kept.sort_values(["all_collapses", *ERRORS], kind="stable")[[*_CASE, *_WINDOW, *doubts]]


def closing_rates(windows: DataFrame) -> DataFrame:
    """For each setting of the errors: the window at ψ = 1, and the rates around its closing.

    `windows` are the rows of `windows_until_closed`.
    """
    rows = []
    for errors, tried in windows.groupby(list(ERRORS), sort=False):
        is_open = tried.all_low.notna()
        is_closed = ~is_open & tried.all_unsolved.isna()
        row = dict(zip(ERRORS, errors, strict=True))
        row |= tried.set_index("psi").loc[1.0, _WINDOW].to_dict()
        row |= {"open_at": tried.psi[is_open].min(), "closed_at": tried.psi[is_closed].max()}
        rows.append(row)
    return DataFrame(rows)
