"""The result of `search`."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from pandas import DataFrame

from reciprocity.api.results.base import Result, Table
from reciprocity.conditions import number_text

_PROBABILISTIC = {"probabilistic_low": "float", "probabilistic_high": "float"}
_AGAINST_ALL = {
    "all_low": "float",
    "all_high": "float",
    "all_low_mutant": "object",
    "all_high_mutant": "object",
}
_NAMES_IN_A_ROW = 6


@dataclass(frozen=True)
class Survivor:
    """A strategy that `search` found to be stable and cooperative.

    A window is a range of the benefit-to-cost ratio b/c in which the strategy resists a certain
    set of mutants. `Search.stable` holds the survivors.

    Attributes
    ----------
    strategy : str
        The strategy in letters: eight for its assessment rule and four for its action rule.
    name : str or None
        The strategy's name, if it has one.
    r : float
        The reputation, or share of good opinions, if all players follow this strategy.
    a : float
        The agreement in that population: the chance that two observers hold the same opinion of a
        player.
    cooperation : float
        The share of meetings with help in that population.
    low : float
        The lower end of the window against the 15 mutants that have the same assessment rule and
        another action rule.
    high : float
        The upper end of that window. It may be infinite.
    neutral : list of str
        The action rules of those mutants that earn the same as the strategy at every b/c.
    invaders : list of str or None
        Those of all 4,095 other strategies that earn more at the b/c of the search, with the
        highest payoff first. It is None without `all_mutants`, and under public assessment.
    neutral_others : list of str or None
        The other strategies that earn the same at that b/c. It is None whenever `invaders` is.
    unsolved : list of str or None
        The other strategies for which the model has no answer. It is None whenever `invaders` is.
    all_low : float or None
        The lower end of the window against all 4,095 other strategies, apart from those in
        `unsolved`. It is None if there is no such window, and without `all_mutants`.
    all_high : float or None
        The upper end of that window. It is None whenever `all_low` is.
    all_low_mutant : str or None
        A strategy that invades just below `all_low`. It is None if `all_low` is 1 or None.
    all_high_mutant : str or None
        A strategy that invades just above `all_high`. It is None if `all_high` is infinite or
        None.
    probabilistic_low : float or None
        The lower end of the window in which the strategy also resists mutants that follow another
        action rule 1% of the time. That window lies between `low` and `high`. The value is None if
        there is no such window.
    probabilistic_high : float or None
        The upper end of that window. It is None whenever `probabilistic_low` is.
    collapses : bool
        Whether those mutants leave less than a tenth of the window from `low` to `high`.

    Examples
    --------
    >>> import reciprocity
    >>> errors = {"epsilon": 0, "mu": 0.02, "execution_error": 0.02}
    >>> survivor = reciprocity.search(public=True, benefit=2, **errors).stable[0]
    >>> survivor.name, round(survivor.low, 2), survivor.high
    ('L1', 1.06, inf)
    """

    strategy: str
    name: str | None
    r: float
    a: float
    cooperation: float
    low: float
    high: float
    neutral: list[str]
    invaders: list[str] | None = None
    neutral_others: list[str] | None = None
    unsolved: list[str] | None = None
    all_low: float | None = None
    all_high: float | None = None
    all_low_mutant: str | None = None
    all_high_mutant: str | None = None
    probabilistic_low: float | None = None
    probabilistic_high: float | None = None
    collapses: bool = False


@dataclass(frozen=True, eq=False, repr=False)
class Search(Result):
    """The result of `search`: the stable and cooperative strategies among all 4,096.

    Attributes
    ----------
    stable : list of Survivor
        The survivors, with the most cooperative first. Exchanging the labels good and bad turns
        a strategy into its mirror image. If both survive, the pair is listed under the same name
        in every search, which is usually that of the one that helps good recipients. Should the
        start lead them to different states, the more cooperative one is listed.
    unsolved : list of str
        The strategies for which the model has no answer. They may or may not be stable.
    notes : list of str
        The reasons why the result may be wrong, or may not mean what you intended.
    settings : dict
        The settings that produced the result, including those left at their defaults.

    Examples
    --------
    >>> import reciprocity
    >>> errors = {"epsilon": 0, "mu": 0.02, "execution_error": 0.02}
    >>> result = reciprocity.search(public=True, benefit=2, min_cooperation=0.9, **errors)
    >>> [survivor.name for survivor in result.stable[:2]]
    ['L1', 'L2']
    >>> len(result.to_frame())
    4096
    """

    stable: list[Survivor]
    unsolved: list[str]
    _cases: DataFrame = field(repr=False)
    notes: list[str]
    settings: dict[str, Any]

    def _strategies(self) -> Sequence[str]:
        return []

    def _tables(self) -> list[Table]:
        tables = [self._stable_table()]
        if any(survivor.invaders is not None for survivor in self.stable):
            tables += [self._window_table(), self._invader_table()]
        if self.unsolved:
            starts = range(0, len(self.unsolved), _NAMES_IN_A_ROW)
            rows = [self.unsolved[start : start + _NAMES_IN_A_ROW] for start in starts]
            tables.append(Table([], rows, f"{len(self.unsolved)} unsolved"))
        return tables

    def _stable_table(self) -> Table:
        headings = ["strategy", "name", "cooperation", "b/c from", "to"]
        headings += ["with 1% deviations", "neutral action rules"]
        rows = [
            (
                survivor.strategy,
                survivor.name or "",
                _number(survivor.cooperation),
                _number(survivor.low),
                _number(survivor.high),
                _probabilistic_window(survivor),
                _first_few(survivor.neutral, 3),
            )
            for survivor in self.stable
        ]
        title = (
            f"{len(rows)} stable against their other action rules, with cooperation above "
            f"{number_text(self.settings['min_cooperation'])}, mirror images aside"
        )
        return Table(headings, rows, title)

    def _window_table(self) -> Table:
        rows = [
            (
                survivor.strategy,
                _number(survivor.all_low),
                _number(survivor.all_high),
                survivor.all_low_mutant or "",
                survivor.all_high_mutant or "",
            )
            for survivor in self.stable
        ]
        headings = ["strategy", "b/c from", "to", "invader below", "invader above"]
        return Table(headings, rows, "The window against every other strategy")

    def _invader_table(self) -> Table:
        rows = [
            (
                survivor.strategy,
                _first_few(survivor.invaders or [], 3),
                _first_few(survivor.neutral_others or [], 2),
            )
            for survivor in self.stable
        ]
        title = f"Against every other strategy at b/c = {self._ratio:g}"
        return Table(["strategy", "invaded by", "neutral"], rows, title)

    @property
    def _ratio(self) -> float:
        return float(self.settings["benefit"] / self.settings["cost"])

    def _columns(self) -> Any:
        cases = self._cases
        return cases.assign(stable=(cases.low <= self._ratio) & (self._ratio <= cases.high))

    def to_frame(self) -> DataFrame:
        """Convert the result to a table, with a row for each of the 4,096 strategies.

        Returns
        -------
        pandas.DataFrame
            Most columns are named after the attributes of `Survivor` or after the settings.
            `solved` tells whether the model has an answer. `stable` tells whether the strategy
            resists its other action rules at this b/c, however rarely it helps. Only the
            survivors have values in `collapses` and in the columns whose names begin with
            ``probabilistic_`` or ``all_``.
        """
        types = _PROBABILISTIC | {"collapses": "boolean"} | _AGAINST_ALL
        further = DataFrame(
            [[getattr(survivor, column) for column in types] for survivor in self.stable],
            index=[survivor.strategy for survivor in self.stable],
            columns=list(types),
        )
        return super().to_frame().join(further.astype(types), on="strategy")


def _number(value: float | None) -> str:
    return "none" if value is None or math.isnan(value) else f"{value:.5f}"


def _probabilistic_window(survivor: Survivor) -> str:
    if survivor.probabilistic_low is None:
        return "none"
    return f"{survivor.probabilistic_low:.3f} to {survivor.probabilistic_high:.3f}"


def _first_few(names: Sequence[str], most: int) -> str:
    if len(names) > most:
        return f"{' '.join(names[:most])} and {len(names) - most} more"
    return " ".join(names) or "none"
