"""The results of `compete`, `invade` and `evolve`."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from reciprocity.api.results.base import FrameData, Result, settings_beside
from reciprocity.api.results.text import (
    SettingValues,
    Table,
    condition_text,
    estimate,
    matrix_table,
    probability_text,
)
from reciprocity.conditions import Condition
from reciprocity.errors import InputError, ModelError
from reciprocity.evolution import fixation, invasion
from reciprocity.measures.sampling import Floats
from reciprocity.settings.config import Config
from reciprocity.simulation.lineups import Lineup
from reciprocity.strategies.named import name_of
from reciprocity.strategies.parsing import parse_strategy

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from pandas import DataFrame

    from reciprocity.figures.labels import Labels


def _is_from_model(settings: Mapping[str, object]) -> bool:
    """Whether a result with these settings was solved, rather than simulated."""
    return "model" in settings


def _cell(value: float, error: float, settings: Mapping[str, object]) -> str:
    """A value as text. Only a simulated value gets a ±.

    A model's error is numerical, and says nothing about how far N players are from its value.
    """
    return estimate(value, None if _is_from_model(settings) else error)


def _main_name(typed: str) -> str | None:
    """The value for the column `name`, which is None if the strategy has no name."""
    return name_of(parse_strategy(typed))


def _cells(values: Floats, errors: Floats, settings: Mapping[str, object]) -> list[str]:
    return [_cell(value, error, settings) for value, error in zip(values, errors, strict=True)]


@dataclass(frozen=True, eq=False, repr=False)
class Competition(Result):
    """The result of `compete`: opinions, help and payoffs in a fixed mix of strategies.

    All arrays follow the order in which the groups were given. A player never meets itself, so a
    simulated group of one player has NaN on the diagonal of the matrices. `to_frame` gives a row
    for each group (`strategy`) and each group that it judges and helps (`other`). Since two groups
    may follow the same strategy, `group` and `other_group` number them from 0.

    Attributes
    ----------
    strategies : tuple of str
        Each group's strategy, as it was given.
    sizes : tuple of numbers
        Each group's number of players, or its relative share in the infinite model.
    image : numpy.ndarray
        The entry ``[i, j]`` is the share of good opinions that group i holds of group j.
    cooperation : numpy.ndarray
        The entry ``[i, j]`` is the chance that a donor of group i helps a recipient of group j.
    payoffs : numpy.ndarray
        Each group's payoff: the benefit times a player's chance of being helped, minus the cost
        times the player's chance of helping.
    image_se : numpy.ndarray
        The standard error of `image`. From the infinite model it is the solver's numerical error,
        which does not say how far a finite population is from the model.
    cooperation_se : numpy.ndarray
        The same kind of error for `cooperation`.
    payoffs_se : numpy.ndarray
        The same kind of error for `payoffs`.
    settled : bool
        False if the runs drifted, disagreed or depended on their start. For the infinite model,
        true means only that the solver found one stable state, and not that the model suits a
        population of N players. Read `notes` in either case.
    notes : list of str
        The reasons why the result may be wrong, or may not mean what you intended.
    settings : dict
        The settings that produced the result, including those left at their defaults.

    Examples
    --------
    Players of staying help 51% of their own group and 12% of the defectors:

    >>> import reciprocity
    >>> mix = reciprocity.compete({"staying": 1, "ALLD": 1}, model="infinite")
    >>> mix.cooperation[0].round(2).tolist()
    [0.51, 0.12]
    """

    strategies: tuple[str, ...]
    sizes: tuple[int, ...]
    image: Floats
    image_se: Floats
    cooperation: Floats
    cooperation_se: Floats
    payoffs: Floats
    payoffs_se: Floats
    settled: bool
    _lineup: Lineup = field(repr=False)
    _config: Config = field(repr=False)
    _condition: Condition = field(repr=False)
    notes: list[str] = field(default_factory=list)
    settings: SettingValues = field(default_factory=dict)

    def image_matrix(self) -> NDArray[np.bool_]:
        """Return every player's opinion of every player, just before the first run is measured.

        The first call simulates the burn-in of that run again.

        Returns
        -------
        numpy.ndarray of bool
            An N × N matrix. The entry ``[i, j]`` is true if player i thinks that player j is good.

        Raises
        ------
        ModelError
            If the result comes from the infinite model, which has no individual players.
        """
        if _is_from_model(self.settings):
            raise ModelError(
                "the infinite model has no individual players, and so no image matrix; "
                "the attribute `image` holds the groups' opinions of each other"
            )
        return self._image_after_burn_in.copy()

    @cached_property
    def _image_after_burn_in(self) -> NDArray[np.bool_]:
        from reciprocity.simulation.mixed import image_after_burn_in

        config = self._config
        return image_after_burn_in(self._lineup, self._condition, config.mixing, config.seed)

    def plot(self, *, labels: Labels | None = None, ax: Axes | None = None) -> Figure:
        """Draw the image matrix or, for the infinite model, the groups' opinions of each other.

        The image matrix is one moment of one run, as `image_matrix` returns it.

        Parameters
        ----------
        labels : dict, optional
            Your own label for each strategy, in any notation, such as ``{"L7": "Staying"}``.
        ax : matplotlib.axes.Axes, optional
            Axes of your own figure to draw into. By default a new figure is made.

        Returns
        -------
        matplotlib.figure.Figure
            The figure, which is yours if you gave `ax`. Use its methods `savefig` and `show`.
        """
        from reciprocity.figures.labels import labels_for
        from reciprocity.figures.runs import group_image_panel, group_opinions
        from reciprocity.figures.style import check_axes

        check_axes(ax)
        names = labels_for(self.strategies, labels, short=True)
        if _is_from_model(self.settings):
            panel = group_opinions(self.image, names, ax)
        else:
            panel = group_image_panel(self.image_matrix(), names, self.sizes, ax)
            panel.add_title("one moment of one run")
        return panel.stating(condition_text(self.settings))

    def _strategies(self) -> Sequence[str]:
        return self.strategies

    def _tables(self) -> list[Table]:
        opinions = self._matrix_table(
            "Good opinions (the row judges the column)", self.image, self.image_se
        )
        cooperation = self._matrix_table(
            "Cooperation (the row gives to the column)", self.cooperation, self.cooperation_se
        )
        size_heading = "share" if _is_from_model(self.settings) else "players"
        payoff_cells = _cells(self.payoffs, self.payoffs_se, self.settings)
        payoffs = Table(
            headings=["", size_heading, "payoff"],
            rows=zip(self.strategies, self.sizes, payoff_cells, strict=True),
        )
        return [opinions, cooperation, payoffs]

    def _matrix_table(self, title: str, values: Floats, errors: Floats) -> Table:
        """A table with a row and a column for each group."""
        cells = [_cells(values[row], errors[row], self.settings) for row in range(len(values))]
        return matrix_table(title, self.strategies, cells)

    def _columns(self) -> FrameData:
        """A row for each group and each `other` group that it judges and gives to."""
        return [
            {
                "strategy": self.strategies[group],
                "players": self.sizes[group],
                "other": self.strategies[partner],
                "image": self.image[group, partner],
                "image_se": self.image_se[group, partner],
                "cooperation": self.cooperation[group, partner],
                "cooperation_se": self.cooperation_se[group, partner],
                "payoff": self.payoffs[group],
                "payoff_se": self.payoffs_se[group],
                "name": _main_name(self.strategies[group]),
                "group": group,
                "other_group": partner,
            }
            for group, partner in product(range(len(self.sizes)), repeat=2)
        ]


@dataclass(frozen=True, repr=False)
class Invasion(Result, invasion.InvasionOutcome):
    """The result of `invade`: the benefit-to-cost ratios b/c at which residents resist a mutant.

    A resident earns ``b * extra_received - c * extra_given`` more than the mutant. The residents
    resist where this lead is positive. `verdict_at` gives the verdict at one ratio, and
    `to_frame` gives a row for each stretch.

    Attributes
    ----------
    strategies : tuple of two str
        The resident's and the mutant's strategy, as they were given.
    stretches : tuple of Stretch
        The ranges of b/c, each with its verdict. Together they run from 1 to infinity.
    threshold : float or None
        The b/c at which the resident's lead changes sign, or None if that does not happen above
        1. In a simulation, the surrounding stretch with the verdict ``"cannot be told apart"``
        is the threshold's 95% confidence interval, by Fieller's method.
    extra_received : float
        A resident's chance of being helped minus the mutant's. It may be negative.
    extra_given : float
        A resident's chance of helping minus the mutant's. It may be negative.
    settled : bool
        False if the runs drifted, disagreed or depended on their start. For the infinite model,
        true means only that the solver found one stable state, and not that the model suits a
        population of N players. Read `notes` in either case.
    notes : list of str
        The reasons why the result may be wrong, or may not mean what you intended.
    settings : dict
        The settings that produced the result, including those left at their defaults.

    Examples
    --------
    >>> import reciprocity
    >>> invasion = reciprocity.invade("staying", "ALLC", model="infinite")
    >>> invasion.verdict_at(1.5), invasion.verdict_at(5)
    ('resists', 'is invaded')
    """

    notes: list[str] = field(default_factory=list, compare=False)
    strategies: tuple[str, ...] = field(default=(), compare=False)  # the resident and the mutant
    settings: SettingValues = field(default_factory=dict, compare=False)

    def _strategies(self) -> Sequence[str]:
        return self.strategies

    def _tables(self) -> list[Table]:
        rows = [
            (f"{stretch.low:.3f}", f"{stretch.high:.3f}", stretch.verdict)
            for stretch in self.stretches
        ]
        return [Table(["b/c from", "to", " against ".join(self.strategies)], rows)]

    def _columns(self) -> FrameData:
        """A row for each stretch."""
        # A result that was built by hand may name no strategies.
        roles = dict(zip(("resident", "mutant"), self.strategies, strict=False))
        return [
            {
                **roles,
                "low": stretch.low,
                "high": stretch.high,
                "verdict": stretch.verdict,
                "threshold": self.threshold,
            }
            for stretch in self.stretches
        ]


def invasion_frame(invasions: Sequence[Invasion]) -> DataFrame:
    """A row for each invasion, with its settings and notes. `invade` describes the columns."""
    from pandas import DataFrame

    rows = []
    for result in invasions:
        resident, mutant = result.strategies
        resists_from, resists_to = _range_with("resists", result)
        invaded_from, invaded_to = _range_with("is invaded", result)
        row = {
            "strategy": resident,
            "name": _main_name(resident),
            "mutant": mutant,
            "threshold": math.nan if result.threshold is None else result.threshold,
            "resists_from": resists_from,
            "resists_to": resists_to,
            "invaded_from": invaded_from,
            "invaded_to": invaded_to,
            "extra_received": result.extra_received,
            "extra_given": result.extra_given,
        }
        rows.append(row | settings_beside(row, result.settings) | {"notes": " ".join(result.notes)})
    return DataFrame(rows)


def _range_with(verdict: invasion.Verdict, result: Invasion) -> tuple[float, float]:
    """The ends of the stretch with this verdict, or NaN if there is none.

    The resident's lead is linear in b/c, so it is clearly positive in at most one stretch, and
    clearly negative in at most one.
    """
    for stretch in result.stretches:
        if stretch.verdict == verdict:
            return stretch.low, stretch.high
    return math.nan, math.nan


def fixation_columns(strategies: Sequence[str]) -> list[str]:
    """For each resident the column `fixation_in_<resident>`. Repeats get `_2`, `_3` and so on."""
    columns = []
    for index, resident in enumerate(strategies):
        copy = strategies[: index + 1].count(resident)
        suffix = f"_{copy}" if copy > 1 else ""
        columns.append(f"fixation_in_{resident}{suffix}")
    return columns


@dataclass(frozen=True, repr=False)
class Evolution(Result, fixation.EvolutionOutcome):
    """The result of `evolve`: how common each strategy is under imitation and mutation.

    All arrays follow the order in which the strategies were given. The attributes that end in
    ``_se`` are standard errors. From the infinite model they are the solver's numerical errors,
    which do not say how far a finite population is from the model. `to_frame` gives a row for
    each strategy. Its column ``fixation_in_ALLD``, for example, is the chance that one player of
    the row's strategy takes over ALLD, and ``log10_fixation_in_ALLD`` is the logarithm of that.

    Attributes
    ----------
    strategies : tuple of str
        The strategies, as they were given.
    fixation : numpy.ndarray
        The entry ``[i, j]`` is the fixation probability: the chance that one mutant of strategy i
        takes over a population of strategy j. A mutant without advantage has the chance 1/N.
    fixation_se : numpy.ndarray
        The standard error of `fixation`.
    log10_fixation : numpy.ndarray
        The base-10 logarithm of `fixation`. Use it where a probability is too small for a float.
    log10_fixation_se : numpy.ndarray
        The standard error of `log10_fixation`.
    abundance : numpy.ndarray
        Each strategy's share of the population, averaged over a long time.
    abundance_se : numpy.ndarray
        The standard error of `abundance`.
    self_cooperation : numpy.ndarray
        For each strategy, the share of meetings with help if all players follow that strategy.
    self_cooperation_se : numpy.ndarray
        The standard error of `self_cooperation`.
    cooperation : float
        The share of meetings with help in the evolving population, averaged over a long time.
    cooperation_se : float
        The standard error of `cooperation`.
    compositions : numpy.ndarray or None
        Every way to divide the players among the strategies, with a row for each way and a column
        for each strategy's number of players. It is None without a `mutation` rate.
    stationary : numpy.ndarray or None
        The share of the time that the population spends in each row of `compositions`. It is None
        without a `mutation` rate.
    settled : bool
        False if the runs drifted, disagreed or depended on their start. For the infinite model,
        true means only that the solver found one stable state, and not that the model suits a
        population of N players. Read `notes` in either case.
    notes : list of str
        The reasons why the result may be wrong, or may not mean what you intended.
    settings : dict
        The settings that produced the result, including those left at their defaults.

    Examples
    --------
    One unconditional cooperator takes over a population of staying with a chance of 28%:

    >>> import reciprocity
    >>> result = reciprocity.evolve(["staying", "ALLC"], population=50, model="infinite")
    >>> print(f"{result.fixation[1, 0]:.2f}")
    0.28
    """

    notes: list[str] = field(default_factory=list)
    strategies: tuple[str, ...] = ()
    settings: SettingValues = field(default_factory=dict)
    # Only at a finite mutation rate: the numbers of players as [composition, strategy], and the
    # share of the time that is spent in each composition.
    compositions: NDArray[np.int64] | None = None
    stationary: Floats | None = None

    def plot(
        self, *, value: str | None = None, labels: Labels | None = None, ax: Axes | None = None
    ) -> Figure:
        """Draw the abundances or, with a `mutation` rate, the time spent in each composition.

        Parameters
        ----------
        value : {"abundance", "stationary"}, optional
            Which of these two pictures to draw. ``"stationary"`` needs a `mutation` rate.
        labels : dict, optional
            Your own label for each strategy, in any notation, such as ``{"L7": "Staying"}``.
        ax : matplotlib.axes.Axes, optional
            Axes of your own figure to draw into. By default a new figure is made.

        Returns
        -------
        matplotlib.figure.Figure
            The figure, which is yours if you gave `ax`. Use its methods `savefig` and `show`.
        """
        from reciprocity.figures.labels import labels_for
        from reciprocity.figures.runs import abundance_bars
        from reciprocity.figures.simplex import stationary_panel
        from reciprocity.figures.style import check_axes, check_value

        check_axes(ax)
        check_value(value, ["abundance", "stationary"])
        if value == "stationary" and self.stationary is None:
            raise InputError("value: 'stationary' needs a result of `evolve` with a mutation rate")

        if value == "abundance" or self.compositions is None or self.stationary is None:
            # A model's error is numerical. As an error bar, it would pass for a standard error.
            errors = None if _is_from_model(self.settings) else self.abundance_se
            names = labels_for(self.strategies, labels)
            panel = abundance_bars(names, self.abundance, errors, ax)
        else:
            names = labels_for(self.strategies, labels, short=True)
            panel = stationary_panel(names, self.compositions, self.stationary, ax)
        return panel.stating(condition_text(self.settings))

    def _strategies(self) -> Sequence[str]:
        return self.strategies

    def _fixation_text(self, mutant: int, resident: int) -> str:
        entry = (mutant, resident)
        if _is_from_model(self.settings):
            return probability_text(self.fixation[entry], log10=self.log10_fixation[entry])
        return probability_text(
            self.fixation[entry],
            self.fixation_se[entry],
            log10=self.log10_fixation[entry],
            log10_error=self.log10_fixation_se[entry],
        )

    def _abundance_text(self, strategy: int) -> str:
        error = None if _is_from_model(self.settings) else self.abundance_se[strategy]
        return probability_text(self.abundance[strategy], error)

    def _tables(self) -> list[Table]:
        indices = range(len(self.strategies))
        fixation_cells = [
            [self._fixation_text(mutant, resident) for resident in indices] for mutant in indices
        ]
        fixation_table = matrix_table(
            "Fixation (one of the row takes over the column)", self.strategies, fixation_cells
        )

        abundances = [self._abundance_text(strategy) for strategy in indices]
        self_cooperation = _cells(self.self_cooperation, self.self_cooperation_se, self.settings)
        abundance_table = Table(
            headings=["", "abundance", "cooperation among its own"],
            rows=zip(self.strategies, abundances, self_cooperation, strict=True),
        )

        cooperation = _cell(self.cooperation, self.cooperation_se, self.settings)
        last_line = Table(headings=[], rows=[["Cooperation rate:", cooperation]])
        return [fixation_table, abundance_table, last_line]

    def _columns(self) -> FrameData:
        """A row for each strategy. `cooperation` is the whole population's."""
        columns: dict[str, object] = {
            "strategy": self.strategies,
            "abundance": self.abundance,
            "abundance_se": self.abundance_se,
            "self_cooperation": self.self_cooperation,
            "self_cooperation_se": self.self_cooperation_se,
            "cooperation": self.cooperation,
            "cooperation_se": self.cooperation_se,
            "name": [_main_name(strategy) for strategy in self.strategies],
        }
        for resident, column in enumerate(fixation_columns(self.strategies)):
            columns[column] = self.fixation[:, resident]
            columns[f"{column}_se"] = self.fixation_se[:, resident]
            columns[f"log10_{column}"] = self.log10_fixation[:, resident]
            columns[f"log10_{column}_se"] = self.log10_fixation_se[:, resident]
        return columns
