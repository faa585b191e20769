"""The result of `replicator`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from pandas import DataFrame

from reciprocity.analysis.simplex import RestPoint, Simplex
from reciprocity.api.results.base import FrameData, Result
from reciprocity.api.results.text import SettingValues, Table, condition_text, yes_or_no

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from reciprocity.figures.labels import Labels


@dataclass(frozen=True, eq=False, repr=False)
class Replicator(Result):
    """The result of `replicator`: the mixes of strategies at which replicator dynamics rest.

    Attributes
    ----------
    strategies : tuple of str
        The strategies, as they were given. All shares follow this order.
    rest_points : list of RestPoint
        The isolated rest points, and the lines and regions of rest points.
    notes : list of str
        The reasons why the result may be wrong, or may not mean what you intended.
    settings : dict
        The settings that produced the result, including those left at their defaults.

    Examples
    --------
    Of all starting mixes, 78% end with staying alone:

    >>> import reciprocity
    >>> dynamics = reciprocity.replicator(["staying", "ALLD"])
    >>> point = dynamics.rest_points[0]
    >>> point.shares, round(point.basin, 2)
    ((1.0, 0.0), 0.78)
    >>> list(dynamics.flow().columns)
    ['x_0', 'x_1', 'payoff_0', 'payoff_1', 'dx_0', 'dx_1']
    """

    strategies: tuple[str, ...]
    rest_points: list[RestPoint]
    notes: list[str]
    settings: SettingValues
    _simplex: Simplex = field(repr=False)

    def flow(self) -> DataFrame:
        """Tabulate the payoffs and the change of the shares, on an even grid of mixes.

        Returns
        -------
        pandas.DataFrame
            A row for each mix. The columns `x_0`, `payoff_0` and `dx_0` hold the first strategy's
            share, its payoff, and the rate at which its share changes. The columns of the other
            strategies end in 1 and 2.
        """
        lattice = self._simplex.lattice
        arrays = {"x": lattice.shares, "payoff": lattice.payoffs, "dx": self._simplex.velocity}
        columns = {}
        for name, array in arrays.items():
            for strategy in range(lattice.strategies):
                columns[f"{name}_{strategy}"] = array[:, strategy]
        return DataFrame(columns)

    def plot(self, *, labels: Labels | None = None, ax: Axes | None = None) -> Figure:
        """Draw the rest points, and the directions in which the mixes of the strategies change.

        Parameters
        ----------
        labels : dict, optional
            Your own label for each strategy, in any notation, such as ``{"L7": "Staying"}``.
        ax : matplotlib.axes.Axes, optional
            Axes of your own figure to draw into. By default a new figure is made.
            Three strategies need a triangle, which is set into ordinary axes. You may also give
            axes with mpltern's projection ``"ternary"``.

        Returns
        -------
        matplotlib.figure.Figure
            The figure, which is yours if you gave `ax`. Use its methods `savefig` and `show`.
        """
        from reciprocity.figures.labels import labels_for
        from reciprocity.figures.simplex import flow_panel
        from reciprocity.figures.style import check_axes

        check_axes(ax)
        names = labels_for(self.strategies, labels, short=True)
        panel = flow_panel(names, self._simplex, ax)
        return panel.stating(condition_text(self.settings))

    def _strategies(self) -> Sequence[str]:
        return self.strategies

    def to_frame(self) -> DataFrame:
        """Convert the result to a table, with a row for each rest point and strategy.

        Returns
        -------
        pandas.DataFrame
            The columns are the number of the `rest_point`, the `strategy`, its `share`, the
            point's `kind`, `stable`, `cooperation` and `basin`, the settings and the `notes`.

        Notes
        -----
        If there is a line of rest points, its stretches follow in further columns, numbered from
        0. `stretch_0_from` and `stretch_0_to` hold the share of the row's strategy at the two ends
        of the first stretch. Its other columns are `stretch_0_stable`,
        `stretch_0_cooperation_from` and `stretch_0_cooperation_to`.

        A line is `stable` if any of its stretches is. The last column, `stable_in_part`, is true
        for a line that has both stable and unstable stretches.
        """
        stretches = [
            _stretch_columns(point, strategy)
            for point in self.rest_points
            for strategy in range(len(self.strategies))
        ]
        in_part = [_is_stable_in_part(point) for point in self.rest_points for _ in self.strategies]
        return super().to_frame().join(DataFrame(stretches)).assign(stable_in_part=in_part)

    def _tables(self) -> list[Table]:
        """An overview of the rest points, and then a table of stretches for each line."""
        rows = [
            (
                *_decimals(point.shares),
                point.kind,
                _stability_text(point),
                f"{point.cooperation:.6f}",
                f"{point.basin:.3f}",
            )
            for point in self.rest_points
        ]
        overview = Table([*self.strategies, "kind", "stable", "cooperation", "basin"], rows)
        lines = [
            self._stretch_table(point, row)
            for row, point in enumerate(self.rest_points, start=1)
            if point.stretches
        ]
        return [overview, *lines]

    def _stretch_table(self, line: RestPoint, row: int) -> Table:
        """Both ends of each stretch of the line that stands in this row of the overview."""
        rows = []
        for stretch in line.stretches:
            first_shares, last_shares = stretch.ends
            first_cooperation, last_cooperation = stretch.cooperation
            first_end = _decimals([*first_shares, first_cooperation])
            last_end = _decimals([*last_shares, last_cooperation])
            rows.append((yes_or_no(stretch.stable), "from", *first_end))
            rows.append(("", "to", *last_end))
        headings = ["stable", "", *self.strategies, "cooperation"]
        return Table(headings, rows, f"Stretches of the line in row {row}")

    def _columns(self) -> FrameData:
        """A row for each rest point and strategy."""
        return [
            {
                "rest_point": index,
                "strategy": strategy,
                "share": share,
                "kind": point.kind,
                "stable": point.stable,
                "cooperation": point.cooperation,
                "basin": point.basin,
            }
            for index, point in enumerate(self.rest_points)
            for strategy, share in zip(self.strategies, point.shares, strict=True)
        ]


def _decimals(values: Sequence[float]) -> list[str]:
    """Six decimals each. The format `z` keeps a rounded zero from being shown as −0."""
    return [f"{value:z.6f}" for value in values]


def _is_stable_in_part(point: RestPoint) -> bool:
    """Whether this is a line with both stable and unstable stretches."""
    return any(stretch.stable != point.stable for stretch in point.stretches)


def _stability_text(point: RestPoint) -> str:
    return "in part" if _is_stable_in_part(point) else yes_or_no(point.stable)


def _stretch_columns(point: RestPoint, strategy: int) -> dict[str, float | bool]:
    """The cells that `to_frame` adds for one strategy. Only a line has any."""
    columns: dict[str, float | bool] = {}
    for index, stretch in enumerate(point.stretches):
        first_shares, last_shares = stretch.ends
        first_cooperation, last_cooperation = stretch.cooperation
        columns |= {
            f"stretch_{index}_from": first_shares[strategy],
            f"stretch_{index}_to": last_shares[strategy],
            f"stretch_{index}_stable": stretch.stable,
            f"stretch_{index}_cooperation_from": first_cooperation,
            f"stretch_{index}_cooperation_to": last_cooperation,
        }
    return columns
