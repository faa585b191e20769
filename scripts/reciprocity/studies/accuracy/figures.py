"""The error against N, and the map of several equilibria."""

import numpy as np
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from pandas import DataFrame

from reciprocity.analysis.fit import observation_rates
from reciprocity.figures import palette, style
from reciprocity.measures.agreement import NEAR
from reciprocity.studies.accuracy.models import MODELS
from reciprocity.studies.accuracy.multistability import NORMS

_FLOOR = 1e-4
_LOOKS: dict[str, style.Look] = {  # distinct sizes, since the models often coincide
    "ar": {"color": palette.PREDICTION, "marker": "o", "ms": 8, "mfc": "none", "mew": 0.9},
    "finite": {"color": palette.SIMULATION, "marker": "s", "ms": 4.5},
    "skewed": {"color": palette.R_MODEL, "marker": "^", "ms": 3, "linestyle": "--"},
    "infinite": {"color": "black", "marker": "x", "ms": 4, "mew": 0.9, "linewidth": 0.8},
}


@style.themed
def error_against_size(cases: DataFrame) -> Figure:
    groups = cases.groupby(["strategy", "epsilon", "mu", "observation"], sort=False)
    figure = style.new_figure(5.2)
    grid = figure.subplots(2, 3, sharey=True)
    for axes in grid.flat[len(groups) :]:
        axes.remove()
    for axes, ((strategy, epsilon, mu, rate), own) in zip(grid.flat, groups, strict=False):
        noise = 2 * np.hypot(own.r_se, own.a_se).clip(lower=_FLOOR)
        axes.fill_between(
            own.population, _FLOOR / 2, noise, color=palette.PALE, label="2 standard errors"
        )
        for suffix, look in _LOOKS.items():
            distance = own[f"distance_{suffix}"].clip(lower=_FLOOR)
            axes.plot(own.population, distance, label=MODELS[suffix], **look)
        axes.axhline(NEAR, color="black", linewidth=0.6, linestyle=":", label=f"Δ = {NEAR}")
        axes.set(xscale="log", yscale="log", ylim=(0.7 * _FLOOR, 1), xlabel="population $N$")
        axes.set_title(f"{strategy}\n{style.condition_title(rate, epsilon, mu)}")
        sizes = list(own.population)
        axes.set_xticks(sizes, map(str, sizes))
        axes.set_xticks([], minor=True)
    for axes in grid[:, 0]:
        axes.set_ylabel("distance Δ from the simulation")
    figure.legend(*grid[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=6)
    return figure


@style.themed
def several_equilibria(model: DataFrame, cases: DataFrame) -> Figure:
    rates = observation_rates(model)
    figure = style.new_figure(5.6)
    grid = figure.subplots(len(NORMS), len(rates), sharex=True, sharey=True, squeeze=False)
    marks: dict[bool, style.Look] = {
        False: {
            "marker": "o",
            "mfc": "white",
            "mec": "black",
            "mew": 0.6,
            "label": "simulation: one state",
        },
        True: {"marker": "D", "color": palette.SIMULATION, "label": "simulation: multistable"},
    }
    for (code, norm), row in zip(NORMS.items(), grid, strict=True):
        for rate, axes in zip(rates, row, strict=True):
            own = model[(model.norm == norm) & (model.observation == rate)]
            table = own.pivot(index="mu", columns="epsilon", values="equilibria")
            shades = ListedColormap([palette.PALE, palette.SKY])
            axes.pcolormesh(
                table.columns, table.index, table > 1, cmap=shades, vmin=0, vmax=1, rasterized=True
            )
            simulated = cases[(cases.strategy == code) & (cases.observation == rate)]
            for several, group in simulated.groupby(simulated.states > 1):
                axes.plot(
                    group.epsilon, group.mu, linestyle="", ms=3.5, clip_on=False, **marks[several]
                )
            axes.set_xscale("symlog", linthresh=0.001, linscale=0.5)
            axes.set(yscale="log", xlabel="ε", ylabel=f"{norm}\nμ", xlim=(-0.00025, 0.55))
            axes.set_xticks([0, 0.01, 0.1], ["0", "0.01", "0.1"])
            axes.label_outer()
    for rate, axes in zip(rates, grid[0], strict=True):
        axes.set_title(style.rate_title(rate))
    keys = [
        Patch(color=palette.PALE, label="A-R-model: one equilibrium"),
        Patch(color=palette.SKY, label="A-R-model: several"),
        *(Line2D([], [], linestyle="", ms=4, **look) for look in marks.values()),
    ]
    figure.legend(handles=keys, loc="outside lower center", ncols=2)
    return figure
