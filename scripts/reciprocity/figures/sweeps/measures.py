"""The results that can be drawn, and the columns of a frame that hold them."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
from pandas import DataFrame, Series
from pandas.api.types import is_bool_dtype, is_numeric_dtype

from reciprocity.errors import InputError
from reciprocity.figures import style
from reciprocity.figures.labels import drawable
from reciprocity.measures.agreement import distinct_agreement_error
from reciprocity.mechanisms.columns import tallies_in

_FIXATION_PREFIX = "fixation_in_"
# The results that lie between 0 and 1, with their titles.
_SHARES = {
    "r": style.REPUTATION,
    "a": style.AGREEMENT,
    "a_distinct": f"{style.AGREEMENT} (distinct)",
    "cooperation": "cooperation",
    "r_model": f"{style.REPUTATION} (model)",
    "a_model": f"{style.AGREEMENT} (model)",
    "cooperation_model": "cooperation (model)",
    "abundance": "abundance",
    "self_cooperation": "cooperation among its own",
    "image": "share of good opinions",
}
_OTHER_TITLES = {"payoff": "payoff", "threshold": "threshold $b/c$"}


@dataclass(frozen=True)
class Measure:
    """A result, and how it is drawn."""

    column: str
    title: str
    is_share: bool = False
    of_whole_population: bool = False  # so the rows of all strategies repeat one value
    resident: str | None = None  # for a fixation probability, the strategy that is taken over

    @property
    def is_logarithmic(self) -> bool:
        """Fixation probabilities and thresholds of b/c can differ by powers of ten."""
        return self.resident is not None or self.is_ratio

    @property
    def is_ratio(self) -> bool:
        """Whether the values are ratios b/c, which lie above 1."""
        return self.column == "threshold"

    def values(self, cases: DataFrame) -> Series:
        values = cases[self.column].astype(float)
        if self.column == "a_distinct" and "a" in cases:
            # A frame may also hold rows from a model, whose `a` is that of distinct observers.
            return values.fillna(cases["a"])
        return values

    def errors(self, cases: DataFrame) -> tuple[Series, Series]:
        """The error bars' lengths below and above. They are NaN where nothing was simulated."""
        if self.column == "threshold" and has_ranges(cases):
            below, above = distances_to_verdicts(cases)
        elif self.column == "a_distinct" and {"a_se", "population"} <= set(cases):
            below = above = distinct_agreement_error(cases["a_se"], cases["population"])
        else:
            below = above = _column_or_nan(cases, f"{self.column}_se")

        is_from_sweep = "r" in cases
        if "model" in cases and not is_from_sweep:
            # A model's errors are its solver's. Readers would take them for the whole uncertainty.
            is_simulated = cases["model"].isna()
            return below.where(is_simulated), above.where(is_simulated)
        return below, above

    @property
    def error_name(self) -> str:
        """What the error bars show."""
        return "95% confidence interval" if self.column == "threshold" else "± standard error"

    def model_column(self, cases: DataFrame) -> str | None:
        """The column with a model's values for this simulated result, if there is one."""
        if self.column == "a":
            return None  # a model's agreement is that of distinct observers
        column = "a_model" if self.column == "a_distinct" else f"{self.column}_model"
        return column if column in cases else None

    def predictions(self, cases: DataFrame) -> Series:
        return _column_or_nan(cases, self.model_column(cases))


def _column_or_nan(cases: DataFrame, column: str | None) -> Series:
    if column in cases:
        return cases[column].astype(float)
    return Series(np.nan, index=cases.index)


def measure_in(cases: DataFrame, column: str) -> Measure:
    """The measure that this column holds."""
    is_from_evolve = "abundance" in cases
    if column == "cooperation" and is_from_evolve:
        return Measure(column, "cooperation of all", is_share=True, of_whole_population=True)
    if is_from_evolve and column in ("takeovers", *tallies_in(cases)):
        return Measure(column, drawable(column), of_whole_population=True)
    if column.startswith(_FIXATION_PREFIX) and not column.endswith("_se"):
        resident = column.removeprefix(_FIXATION_PREFIX)
        return Measure(column, "probability of\nfixation", resident=resident)
    if column in _SHARES:
        return Measure(column, _SHARES[column], is_share=True)
    return Measure(column, _OTHER_TITLES.get(column, drawable(column)))


def chosen_measure(cases: DataFrame, value: str, settings: Collection[str]) -> Measure:
    """The measure that the user named, which may be any numeric column but a setting."""
    columns = _result_columns(cases, settings)
    if value not in columns:
        raise InputError(
            f"value: {value!r} is not among the numeric results; choose one of {', '.join(columns)}"
        )
    return measure_in(cases, value)


def _result_columns(cases: DataFrame, settings: Collection[str]) -> list[str]:
    columns = []
    for column in cases.columns:
        is_text = column in ("name", "notes")
        is_empty = cases[column].isna().all()  # then its type says nothing
        is_numeric = is_numeric_dtype(cases[column]) and not is_bool_dtype(cases[column])
        if (is_numeric or is_empty) and not is_text and column not in settings:
            columns.append(str(column))
    return columns


def usual_measures(cases: DataFrame) -> list[Measure]:
    """What is drawn if the user names no value. It depends on the function that made the frame."""
    if "abundance" in cases:
        columns = ["abundance", "cooperation"]
    elif "payoff" in cases:
        columns = ["payoff"]
    elif "threshold" in cases:
        columns = ["threshold"]
    else:
        columns = ["r", "a_distinct" if "a_distinct" in cases else "a", "cooperation"]
    measures = [measure_in(cases, column) for column in columns if column in cases]
    if not measures:
        raise InputError("cases: the frame has none of the usual results; name a column as `value`")
    return measures


def main_measure(cases: DataFrame) -> Measure:
    """What a heat map shows if the user names no value."""
    measures = usual_measures(cases)
    for measure in measures:
        if measure.column == "cooperation" and not measure.of_whole_population:
            return measure
    return measures[0]


def fixation_measures(cases: DataFrame) -> list[Measure]:
    """For a frame of `evolve`, the probability of taking over each of its strategies."""
    measures = [measure_in(cases, str(column)) for column in cases.columns]
    return [measure for measure in measures if measure.resident]


# What a frame of `invade` says about each threshold besides its value.

# The ends of the two ranges of b/c that have a clear verdict. They are NaN where there is none.
_STARTS = ["resists_from", "invaded_from"]
_ENDS = ["resists_to", "invaded_to"]


def has_ranges(cases: DataFrame) -> bool:
    return {"threshold", "extra_received", *_STARTS, *_ENDS} <= set(cases)


def distances_to_verdicts(cases: DataFrame) -> tuple[Series, Series]:
    """How far each threshold lies from the nearest clear verdict below it, and above it.

    This is the threshold's 95% confidence interval. Without a verdict below, it starts at b/c = 1.
    Without a verdict above, it has no end.
    """
    threshold = cases["threshold"].astype(float)
    ends, starts = cases[_ENDS].astype(float), cases[_STARTS].astype(float)
    lowest = ends.where(ends.le(threshold, axis=0)).max(axis=1).fillna(1)
    highest = starts.where(starts.ge(threshold, axis=0)).min(axis=1).fillna(np.inf)
    return threshold - lowest, highest - threshold


def resisting_side(cases_of_pair: DataFrame) -> str | None:
    """On which side of its thresholds one resident resists one mutant, or None without any."""
    with_threshold = cases_of_pair[cases_of_pair["threshold"].notna()]
    if with_threshold.empty:
        return None
    # A resident who receives more help than the mutant gains more from a larger benefit.
    resists_above = with_threshold["extra_received"] > 0
    if resists_above.all():
        return "resists above"
    if not resists_above.any():
        return "resists below"
    return "resists above or below"
