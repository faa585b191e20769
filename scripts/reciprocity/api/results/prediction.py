"""The result of `predict`."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

import numpy as np

from reciprocity.api.results.base import FrameData, Result
from reciprocity.api.results.text import SettingValues, Table, condition_text, yes_or_no
from reciprocity.conditions import Condition
from reciprocity.errors import ModelError
from reciprocity.measures.sampling import Floats
from reciprocity.models.ar.equilibria import Equilibrium
from reciprocity.models.infinite.states import reputations
from reciprocity.strategies.named import name_of
from reciprocity.strategies.parsing import parse_strategy
from reciprocity.strategies.table import Strategy

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from reciprocity.figures.labels import Labels

_MOST_BINS_IN_PLOT = 50  # N players have at most about N reputations, so a small N gets fewer
_SMALLEST_ERROR_SHOWN = 1e-12  # a solver's estimate below this says less than rounding does


class Prediction(Result, list[Equilibrium]):
    """The result of `predict`: a list of a model's equilibria, from the lowest reputation up.

    Index it or loop over it as you would with any list. Each item is an `Equilibrium`.
    `to_frame` gives a row for each equilibrium.

    Attributes
    ----------
    strategy : str
        The strategy, written as its tables.
    name : str or None
        The strategy's name, if it has one.
    notes : list of str
        The reasons why the result may be wrong, or may not mean what you intended.
    settings : dict
        The settings that produced the result, including those left at their defaults.

    Examples
    --------
    >>> import reciprocity
    >>> prediction = reciprocity.predict("staying", model="infinite")
    >>> len(prediction), round(prediction[0].r, 2)
    (1, 0.76)

    Three quarters of the players are thought good by more than 75% of the observers:

    >>> shares, edges = prediction.distribution(bins=4)
    >>> shares.round(2).tolist()
    [0.1, 0.05, 0.1, 0.75]
    """

    def __init__(
        self,
        states: Iterable[Equilibrium],
        strategy: Strategy,
        settings: SettingValues,
        notes: list[str],
        condition: Condition,
    ) -> None:
        super().__init__(states)
        self.strategy = strategy.code
        self.name = name_of(strategy)
        self.settings = settings
        self.notes = notes
        self._condition = condition

    def distribution(self, bins: int = 50) -> tuple[Floats, Floats]:
        """Compute a histogram of the players' reputations in the infinite model.

        A player's reputation is the share of observers who think that the player is good.

        Parameters
        ----------
        bins : int, default 50
            The number of equally wide bins between the reputations 0 and 1.

        Returns
        -------
        shares : numpy.ndarray
            The share of the players in each bin.
        edges : numpy.ndarray
            The ``bins + 1`` edges of the bins.

        Raises
        ------
        ModelError
            If the prediction was not made with ``model="infinite"``.
        """
        if self.settings["model"] != "infinite":
            raise ModelError("only --model infinite gives the whole distribution of reputations")
        edges = np.linspace(0, 1, bins + 1)
        shares = reputations(parse_strategy(self.strategy), self._condition, edges)
        return shares, edges

    def plot(self, *, labels: Labels | None = None, ax: Axes | None = None) -> Figure:
        """Draw the infinite model's histogram of reputations beside that of N simulated players.

        Parameters
        ----------
        labels : dict, optional
            Your own label for the strategy, in any notation, such as ``{"L7": "Staying"}``.
        ax : matplotlib.axes.Axes, optional
            Axes of your own figure to draw into. By default a new figure is made.

        Returns
        -------
        matplotlib.figure.Figure
            The figure, which is yours if you gave `ax`. Use its methods `savefig` and `show`.

        Raises
        ------
        ModelError
            If the prediction was not made with ``model="infinite"``.
        """
        from reciprocity.figures.labels import title_for
        from reciprocity.figures.runs import distributions
        from reciprocity.figures.style import check_axes
        from reciprocity.simulation.runs import sample_reputations

        check_axes(ax)
        strategy = parse_strategy(self.strategy)
        title = title_for(strategy, labels, short=ax is not None)
        bins = min(self._condition.population, _MOST_BINS_IN_PLOT)
        model_shares, edges = self.distribution(bins)

        sample = sample_reputations(strategy, self._condition, self.settings["seed"])
        counts, _ = np.histogram(sample, edges)
        simulated_shares = counts / len(sample)

        panel = distributions(edges, model_shares, simulated_shares, ax)
        panel.add_title(title)
        return panel.stating(condition_text(self.settings))

    def _strategies(self) -> Sequence[str]:
        return [self.strategy]

    def _tables(self) -> list[Table]:
        has_errors = self[0].error is not None  # a model estimates all its errors, or none
        headings = ["r", "a", "stable", "kind", "cooperation"]
        if has_errors:
            headings.append("numerical error")

        rows = []
        for equilibrium in self:
            row = [
                _value_or_span(equilibrium.r, equilibrium.r_span),
                _value_or_span(equilibrium.a, equilibrium.a_span),
                yes_or_no(equilibrium.stable),
                equilibrium.kind,
                f"{equilibrium.cooperation:.6f}",
            ]
            if has_errors:
                error = max(equilibrium.error or 0, _SMALLEST_ERROR_SHOWN)
                row.append(f"{error:.0e}")
            rows.append(row)
        return [Table(headings, rows)]

    def _columns(self) -> FrameData:
        """A row for each equilibrium."""
        return [
            {
                "strategy": self.strategy,
                "name": self.name,
                "r": equilibrium.r,
                "a": equilibrium.a,
                "cooperation": equilibrium.cooperation,
                "stable": equilibrium.stable,
                "kind": equilibrium.kind,
                "error": equilibrium.error,
            }
            for equilibrium in self
        ]


def _value_or_span(value: float, span: tuple[float, float] | None) -> str:
    """A coordinate as text, or its range if the equilibria form a continuum."""
    if span is None:
        return f"{value:.6f}"
    low, high = span
    return f"{low:g} to {high:g}"
