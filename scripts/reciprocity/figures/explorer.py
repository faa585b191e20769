"""One offline page with every case, simulation and prediction side by side."""

import json
from collections.abc import Sequence
from typing import Any

import numpy as np
from bokeh.embed import json_item
from bokeh.layouts import column, row
from bokeh.models import (
    CDSView,
    ColorBar,
    ColumnDataSource,
    CustomJS,
    DataTable,
    Div,
    HoverTool,
    IndexFilter,
    LogColorMapper,
    NumberFormatter,
    Select,
    TableColumn,
)
from bokeh.palettes import Viridis256
from bokeh.plotting import figure
from bokeh.resources import Resources
from bokeh.transform import factor_cmap
from pandas import DataFrame

from reciprocity.analysis.fit import observation_rates
from reciprocity.conditions import EXTENSIONS, number_text, setting_name
from reciprocity.figures.palette import GREY, PREDICTION, SIMULATION
from reciprocity.measures.agreement import minimal_agreement

ALL = "all"
_NUMBERS = ["r_sim", "a_sim", "r_ar", "a_ar", "r_rmodel", "distance"]
_EXCLUDED = ["no", "simulation", "model", "both"]
_HEADING = (
    "<h2>Agreement and reputation</h2>"
    "Click a point to find it in both panels, or drag a box; the table lists the selected cases. "
    "Excluded cases are grey."
)
_UPDATE = """
const active = Object.entries(menus).filter(([_, menu]) => menu.value != "all")
const passes = i => active.every(([key, menu]) => source.data[key][i] == menu.value)
shown.indices = [...source.data.strategy.keys()].filter(passes)
const picked = [...source.selected.indices].filter(passes)
listed.data = Object.fromEntries(
    Object.keys(listed.data).map(key => [key, picked.map(i => source.data[key][i])]))
const number = list => list.length.toLocaleString("en")
count.text = `${number(shown.indices)} cases shown, ${number(picked)} selected`
"""
_COLOUR = """
bar.visible = cb_obj.value == "deviation"
for (const glyph of [points.glyph, points.selection_glyph, points.nonselection_glyph])
    glyph.fill_color = bar.visible ? {field: "distance", transform: bar.color_mapper} : plain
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
    settings = ["epsilon", "mu", "population", *EXTENSIONS]
    varied = [key for key in settings if cases[key].nunique() > 1]
    texts = cases[["action_rule", "observation"]].assign(
        strategy=[f"{names[code]}: {code}" if code in names else code for code in cases.strategy],
        excluded=np.array(_EXCLUDED)[cases.excluded_simulation + 2 * cases.excluded_model],
        note=cases.note_kinds,
        **{key: cases[key].map(number_text) for key in varied},
    )
    named_first = sorted(texts.strategy.unique(), key=lambda x: (":" not in x, x.casefold()))
    every: dict[str, tuple[str, Sequence[str]]] = {
        "strategy": ("strategy", named_first),
        "action_rule": ("action rule", texts.action_rule.unique()),
        "observation": ("ψ", observation_rates(cases)),
        **{key: (setting_name(key), texts[key].unique()) for key in varied},
    }
    filters = {key: menu for key, menu in every.items() if len(menu[1]) > 1 or key == "strategy"}
    numbers = {key: cases[key].to_numpy(np.float32) for key in _NUMBERS}
    source = ColumnDataSource(texts.to_dict("list") | numbers, name="cases")
    shown, count = IndexFilter(), Div(text=f"{len(cases):,} cases shown")
    menus = {
        key: Select(title=label, value=ALL, options=[ALL, *values], name=f"{key}_filter")
        for key, (label, values) in filters.items()
    }
    labels = {key: label for key, (label, _) in filters.items()}
    tooltips = [
        *((label, f"@{key}") for key, label in labels.items()),
        *((key, f"@{key}{{0.0000}}") for key in _NUMBERS),
        *((key, f"@{key}") for key in ("excluded", "note")),
    ]
    colouring = Select(
        title="colour", value="source", options=["source", "deviation"], name="colour"
    )
    panels = [
        _panel(source, CDSView(filter=shown), *looks, tooltips, colouring)
        for looks in (("Simulation", "sim", SIMULATION), ("A-R-model", "ar", PREDICTION))
    ]
    columns = [
        TableColumn(field=key, title=label, width=240 if key == "strategy" else 70)
        for key, label in labels.items()
    ]
    digits = NumberFormatter(format="0.0000", nan_format="n/a")
    columns += [TableColumn(field=key, title=key, formatter=digits, width=70) for key in _NUMBERS]
    columns.append(TableColumn(field="note", title="note", width=200))
    listed = ColumnDataSource({column.field: [] for column in columns})
    table = DataTable(source=listed, columns=columns, width=1160, height=260, index_position=None)
    models = {"menus": menus, "source": source, "shown": shown, "count": count, "listed": listed}
    update = CustomJS(args=models, code=_UPDATE)
    for menu in menus.values():
        menu.js_on_change("value", update)
    source.selected.js_on_change("indices", update)
    page = column(Div(text=_HEADING), row(*menus.values(), colouring), row(*panels), count, table)
    item = json.dumps(json_item(page, "explorer")).replace("<", r"\u003c")
    scripts = Resources("inline", components=["bokeh", "bokeh-widgets", "bokeh-tables"]).render_js()
    return _PAGE.format(scripts=scripts, item=item)


def _panel(
    source: ColumnDataSource,
    view: CDSView,
    title: str,
    suffix: str,
    colour: str,
    tooltips: list[tuple[str, str]],
    colouring: Select,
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
    plain = factor_cmap("excluded", [colour, GREY, GREY, GREY], _EXCLUDED)
    points = panel.scatter(
        f"r_{suffix}",
        f"a_{suffix}",
        source=source,
        view=view,
        size=6,
        fill_color=plain,
        fill_alpha=0.7,
        line_color=None,
        selection_line_color="black",
        nonselection_fill_alpha=0.04,
    )
    panel.add_tools(HoverTool(renderers=[points], tooltips=tooltips, limit=2))
    shades = LogColorMapper(palette=Viridis256[::-1], low=0.001, high=0.3, nan_color=GREY)
    bar = ColorBar(color_mapper=shades, title="deviation Δ", visible=False, height=8)
    panel.add_layout(bar, "below")
    models = {
        "points": points,
        "bar": bar,
        "plain": {"field": "excluded", "transform": plain.transform},
    }
    colouring.js_on_change("value", CustomJS(args=models, code=_COLOUR))
    return panel
