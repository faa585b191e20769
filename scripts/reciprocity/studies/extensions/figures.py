"""The studies of the extensions: simulations as marks, the A-R-model as lines."""

from collections.abc import Mapping

import seaborn
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from pandas import DataFrame

from reciprocity.analysis.fit import included, observation_rates
from reciprocity.figures import palette, style
from reciprocity.studies.extensions.tables import NORMS

# A label, and cases with a column `dose`.
Series = Mapping[str, DataFrame]
_MEASURES = {"r": ("r_sim", "r_ar", style.REPUTATION), "a": ("a_distinct", "a_ar", style.AGREEMENT)}


@style.themed
def third_order(cases: DataFrame) -> Figure:
    rates = observation_rates(cases)
    figure = style.new_figure(4.2)
    grid = figure.subplots(2, len(rates), sharex=True, sharey="row", squeeze=False)
    for rate, (plane, fit) in zip(rates, grid.T, strict=True):
        own = included(cases[cases.observation == rate])
        dots = {"s": 6, "alpha": 0.6, "linewidth": 0}
        seaborn.scatterplot(
            own, x="r_sim", y="a_distinct", ax=plane, color=palette.SIMULATION, **dots
        )
        style.draw_bounds(plane)
        plane.set(title=style.rate_title(rate), ylabel="simulated agreement $a$")
        fit.axline((0, 0), slope=1, color=palette.GREY, linewidth=0.6, zorder=0)
        seaborn.scatterplot(own, x="r_sim", y="r_ar", ax=fit, color=palette.PREDICTION, **dots)
        fit.set(xlabel="simulated $r$", ylabel="$r$ of the A-R-model", ylim=(-0.03, 1.03))
        fit.set_xticks([0, 0.5, 1], ["0", "0.5", "1"])
        plane.label_outer()
        fit.label_outer()
    figure.suptitle("All third-order assessment rules, with the Coco action rule")
    return figure


def generosity(cases: DataFrame) -> Figure:
    series = {
        f"in {own}": cases[cases[f"{other}_generosity"] == 0].rename(
            columns={f"{own}_generosity": "dose"}
        )
        for own, other in (("assessment", "action"), ("action", "assessment"))
    }
    return _by_norm(series, "generosity")


def pleasing(cases: DataFrame) -> Figure:
    return _by_norm({"pleasing": cases.rename(columns={"pleasing": "dose"})}, "others asked, $K$")


def gossip(cases: DataFrame) -> Figure:
    series = {
        f"reach {reach:g}": cases[(cases.reach == reach) | (cases.gossip == 0)].rename(
            columns={"gossip": "dose"}
        )
        for reach in sorted(cases.reach.unique())
    }
    return _by_norm(series, "gossip rate")


def witnesses(cases: DataFrame, measure: str = "r") -> Figure:
    series = {
        f"{count} witness{'es' * (count > 1)}": group.rename(columns={"reach": "dose"})
        for count, group in cases.groupby("witnesses")
    }
    return _by_norm(series, "reach $P$ (0 is private)", measure)


@style.themed
def _by_norm(series: Series, dose: str, measure: str = "r") -> Figure:
    simulated, predicted, name = _MEASURES[measure]
    figure = style.new_figure(6.2)
    grid = figure.subplots(3, 3, sharex=True, sharey=True)
    looks = list(zip(series.items(), palette.SERIES, palette.MARKERS, strict=False))
    for axes, (code, norm) in zip(grid.flat, NORMS.items(), strict=True):
        for (_, cases), colour, marker in looks:
            own = cases[cases.strategy == code].sort_values("dose")
            axes.plot(own.dose, own[predicted].mask(own.excluded_model), color=colour, linewidth=1)
            axes.plot(
                own.dose, own[simulated], marker, color=colour, markersize=4, mfc="none", mew=0.9
            )
        axes.set(
            title=norm, xlabel=dose, ylabel=name, ylim=(0.47 if measure == "a" else -0.03, 1.04)
        )
        axes.grid(axis="y", color=palette.PALE)
        axes.label_outer()
    keys = [Line2D([], [], color=c, marker=m, mfc="none", mew=0.9, label=s[0]) for s, c, m in looks]
    title = "marks: simulation; lines: A-R-model, where it has one equilibrium"
    figure.legend(handles=keys, loc="outside lower center", ncols=len(keys), title=title)
    return figure
