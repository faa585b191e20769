"""One offline page with every case, simulation and prediction side by side."""

import json
from collections.abc import Iterable
from typing import Any

import numpy as np
from bokeh.embed import json_item
from bokeh.layouts import column, row
from bokeh.models import CDSView, ColumnDataSource, CustomJS, Div, HoverTool, IndexFilter, Select
from bokeh.plotting import figure
from bokeh.resources import Resources
from bokeh.transform import factor_cmap
from pandas import DataFrame

from reciprocity.analysis.fit import observation_rates
from reciprocity.conditions import EXTENSIONS, number_text
from reciprocity.figures.palette import GREY, PREDICTION, SIMULATION
from reciprocity.measures.agreement import minimal_agreement

ALL = "all"
_NUMBERS = ["r_sim", "a_sim", "r_ar", "a_ar", "r_rmodel", "distance"]
_EXCLUDED = ["no", "simulation", "model", "both"]
_HEADING = (
    "<h2>Agreement and reputation</h2>"
    "Click a point to find it in both panels, or drag a box. Excluded cases are grey."
)
_FILTER = """
const active = Object.entries(menus).filter(([_, menu]) => menu.value != "all")
shown.indices = [...source.data.strategy.keys()].filter(
    i => active.every(([key, menu]) => source.data[key][i] == menu.value))
count.text = `${shown.indices.length.toLocaleString("en")} cases shown`
"""
# Bokeh's own page has a random id, and the same cases should give the same bytes.
_PAGE = """<!DOCTYPE html>
<html lang="en">
<head><meta charset="utf-8"><title>Agreement and reputation</title>{scripts}</head>
<body style="font-family: sans-serif"><div id="explorer"></div>
<script>Bokeh.embed.embed_item({item})</script></body>
</html>
"""


def explorer_page(cases: DataFrame, names: dict[str, str]) -> str:
    """`names` gives the name to show for a strategy's code."""
    varied = [key for key in EXTENSIONS if cases[key].nunique() > 1]
    texts = cases[["strategy", "action_rule", "observation"]].assign(
        name=[names.get(code, "") for code in cases.strategy],
        excluded=np.array(_EXCLUDED)[cases.excluded_simulation + 2 * cases.excluded_model],
        **{key: cases[key].map(number_text) for key in ["epsilon", "mu", *varied]},
    )
    filters: dict[str, tuple[str, Iterable[str]]] = {
        "observation": ("ψ", observation_rates(cases)),
        "epsilon": ("ε", texts.epsilon.unique()),
        "mu": ("μ", texts.mu.unique()),
        "action_rule": ("action rule", texts.action_rule.unique()),
        "name": ("named strategy", sorted(set(texts.name) - {""}, key=str.casefold)),
        **{key: (key, texts[key].unique()) for key in varied},
    }
    numbers = {key: cases[key].to_numpy(np.float32) for key in _NUMBERS}
    source = ColumnDataSource(texts.to_dict("list") | numbers, name="cases")
    shown, count = IndexFilter(), Div(text=f"{len(cases):,} cases shown")
    menus = {
        key: Select(title=label, value=ALL, options=[ALL, *values], name=f"{key}_filter")
        for key, (label, values) in filters.items()
    }
    models = {"menus": menus, "source": source, "shown": shown, "count": count}
    for menu in menus.values():
        menu.js_on_change("value", CustomJS(args=models, code=_FILTER))
    tooltips = [
        ("α/β", "@strategy"),
        *((label, f"@{key}") for key, (label, _) in filters.items()),
        *((key, f"@{key}{{0.0000}}") for key in _NUMBERS),
        ("excluded", "@excluded"),
    ]
    panels = [
        _panel(source, CDSView(filter=shown), *looks, tooltips)
        for looks in (("Simulation", "sim", SIMULATION), ("A-R-model", "ar", PREDICTION))
    ]
    page = column(Div(text=_HEADING), row(*menus.values()), row(*panels), count)
    item = json.dumps(json_item(page, "explorer")).replace("<", r"\u003c")
    scripts = Resources("inline", components=["bokeh", "bokeh-widgets"]).render_js()
    return _PAGE.format(scripts=scripts, item=item)


def _panel(
    source: ColumnDataSource,
    view: CDSView,
    title: str,
    suffix: str,
    colour: str,
    tooltips: list[tuple[str, str]],
) -> Any:
    looks: dict[str, Any] = {
        "x_axis_label": "reputation r",
        "y_axis_label": "agreement a",
        "x_range": (-0.02, 1.02),
        "y_range": (0.48, 1.02),
        "tools": "box_select,tap,wheel_zoom,pan,reset",
        "active_drag": "box_select",
    }
    panel = figure(title=title, name=suffix, width=580, height=440, **looks)
    panel.toolbar.logo = None
    r = np.linspace(0, 1, 101)
    panel.line(r, minimal_agreement(r), color="black", nonselection_alpha=1)
    points = panel.scatter(
        f"r_{suffix}",
        f"a_{suffix}",
        source=source,
        view=view,
        size=6,
        fill_color=factor_cmap("excluded", [colour, GREY, GREY, GREY], _EXCLUDED),
        fill_alpha=0.7,
        line_color=None,
        selection_line_color="black",
        nonselection_fill_alpha=0.04,
    )
    panel.add_tools(HoverTool(renderers=[points], tooltips=tooltips, limit=2))
    return panel
