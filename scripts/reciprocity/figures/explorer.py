"""One offline page with every case, simulation and prediction side by side."""

import altair as alt
from pandas import DataFrame

from reciprocity.analysis.fit import observation_rates
from reciprocity.conditions import EXTENSIONS, number_text
from reciprocity.figures.palette import GREY, PREDICTION, SIMULATION
from reciprocity.measures.agreement import minimal_agreement

ALL = "all"
_MENUS_ON_TOP = """
#vis { flex-direction: column-reverse; font: 13px sans-serif; }
.vega-bindings { display: flex; flex-wrap: wrap; gap: 8px 20px; margin: 8px 6px; }
"""
_NUMBERS = ["r_sim", "a_sim", "r_ar", "a_ar", "r_rmodel", "distance"]


def explorer_page(cases: DataFrame, names: dict[str, str]) -> str:
    """`names` gives the name to show for a strategy's code."""
    varied = [key for key in EXTENSIONS if cases[key].nunique() > 1]
    data = cases[["strategy", "action_rule", "observation", *_NUMBERS]].assign(
        name=cases.strategy.map(names),
        excluded=(cases.excluded_simulation + 2 * cases.excluded_model).map(
            dict(enumerate(["no", "simulation", "model", "both"]))
        ),
        **{key: cases[key].map(number_text) for key in ["epsilon", "mu", *varied]},
    )
    filters = {
        "observation": ("ψ", observation_rates(cases)),
        "epsilon": ("ε", data.epsilon.unique()),
        "mu": ("μ", data.mu.unique()),
        "action_rule": ("action rule", data.action_rule.unique()),
        "name": ("named strategy", sorted(data.name.dropna().unique(), key=str.casefold)),
        **{key: (key, data[key].unique()) for key in varied},
    }
    menus = [
        alt.param(
            f"{key}_filter", ALL, alt.binding_select(options=[ALL, *values], name=f"{label} ")
        )
        for key, (label, values) in filters.items()
    ]
    chosen = " && ".join(f"({k}_filter == '{ALL}' || datum.{k} == {k}_filter)" for k in filters)
    table = alt.InlineData(
        data.to_csv(index=False, float_format="%.4f"),
        format=alt.CsvDataFormat(type="csv", parse=dict.fromkeys(_NUMBERS, "number")),
    )
    tooltip = [
        alt.Tooltip("strategy:N", title="α/β"),
        *(alt.Tooltip(f"{key}:N", title=label) for key, (label, _) in filters.items()),
        *(alt.Tooltip(f"{key}:Q", format=".4f") for key in _NUMBERS),
        alt.Tooltip("excluded:N"),
    ]
    base = alt.Chart(table).transform_window(case="row_number()").transform_filter(chosen)
    picked = alt.selection_point("picked", fields=["case"], empty=False)
    box = alt.selection_interval("box")
    panels = [
        _panel(base, picked, box, suffix, colour, tooltip).properties(title=title)
        for title, suffix, colour in (
            ("Simulation", "sim", SIMULATION),
            ("A-R-model", "ar", PREDICTION),
        )
    ]
    count = (
        base.transform_aggregate(cases="count()")
        .transform_calculate(text="format(datum.cases, ',') + ' cases shown'")
        .mark_text(align="left", x=0, fontSize=13)
        .encode(text="text:N")
    )
    help_text = "Click a point to find it in both panels, or drag a box. Excluded cases are grey."
    chart = (
        alt.vconcat(alt.hconcat(*panels), count)
        .add_params(*menus)
        .properties(title=alt.Title("Agreement and reputation", subtitle=help_text, anchor="start"))
        .configure_view(stroke=None)
    )
    page = chart.to_html(inline=True, embed_options={"actions": False, "renderer": "canvas"})
    return str(page).replace("<style>", f"<style>{_MENUS_ON_TOP}", 1)


def _panel(
    base: alt.Chart,
    picked: alt.Parameter,
    box: alt.Parameter,
    suffix: str,
    colour: str,
    tooltip: list[alt.Tooltip],
) -> alt.LayerChart:
    place = {
        "x": alt.X(f"r_{suffix}:Q", title="reputation r").scale(domain=[0, 1]),
        "y": alt.Y(f"a_{suffix}:Q", title="agreement a").scale(domain=[0.48, 1.01], nice=False),
    }
    curve = [
        {f"r_{suffix}": r / 100, f"a_{suffix}": minimal_agreement(r / 100)} for r in range(101)
    ]
    lowest = (
        alt.Chart(alt.InlineData(curve)).mark_line(color="black", strokeWidth=1).encode(**place)
    )
    points = (
        base.mark_circle(size=28)
        .encode(
            **place,
            color=alt.when("datum.excluded == 'no'")
            .then(alt.value(colour))
            .otherwise(alt.value(GREY)),
            opacity=alt.when(box).then(alt.value(0.7)).otherwise(alt.value(0.04)),
            tooltip=tooltip,
        )
        .add_params(picked, box)
    )
    ring = base.transform_filter(picked).mark_point(size=220, color="black").encode(**place)
    return alt.LayerChart(layer=[lowest, points, ring], width=520, height=400)
