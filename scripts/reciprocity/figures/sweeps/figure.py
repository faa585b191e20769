"""Choosing the picture that suits a frame of cases, and the measures that it shows."""

from collections.abc import Mapping, Sequence

from matplotlib.axes import Axes
from pandas import DataFrame

from reciprocity.errors import InputError
from reciprocity.figures import style
from reciprocity.figures.labels import Labels
from reciprocity.figures.sweeps import layout, measures
from reciprocity.figures.sweeps.dots import dot_figure
from reciprocity.figures.sweeps.heat_maps import heat_map_figure
from reciprocity.figures.sweeps.lines import line_figure
from reciprocity.figures.sweeps.points import Value, read_content, read_settings, values_of

_MOST_FIXATION_PANELS = 3  # that are drawn unasked, below the abundances and the cooperation


@style.themed
def sweep_figure(
    cases: DataFrame,
    keys: Sequence[str],
    against: str | None = None,
    *,
    by: str | None = None,
    value: str | None = None,
    labels: Labels | None = None,
    limits: tuple[float, float] | None = None,
    ax: Axes | None = None,
) -> layout.Drawing:
    """Draw heat maps if `by` is given, dots if no setting varies, and otherwise lines.

    `keys` names the columns that hold settings. The other arguments are those of `plot_sweep`.
    """
    if limits is not None and not by:
        raise InputError(
            "limits: only a heat map has a colour scale; name its second setting as `by`"
        )
    settings = read_settings(cases, keys)
    values = values_of(settings)
    x_key = _x_setting(values, against, by)
    notes = _constant_setting_notes(values, against, by)

    if value is not None:
        shown = [measures.chosen_measure(cases, value, keys)]
    elif by:
        shown = [measures.main_measure(cases)]
    else:
        shown = measures.usual_measures(cases)
        fixation = measures.fixation_measures(cases) if x_key == "population" else []
        if len(fixation) <= _MOST_FIXATION_PANELS:
            shown += fixation
        else:
            notes.append(
                f"With over {_MOST_FIXATION_PANELS} strategies, the plot leaves out the fixation "
                "probabilities; ask for those in one resident with "
                f'`value="{fixation[0].column}"`.'
            )
    columns = ", ".join(measure.column for measure in shown)
    layout.require_one_panel(ax, len(shown), f"which show {columns}; choose one as `value`")

    content = read_content(cases, settings, shown, labels)
    if not content.subjects:
        raise InputError(
            f"value: {columns} is the chance that another strategy takes over, "
            "but the cases have no other strategy"
        )
    if x_key is None:
        drawing = dot_figure(content, ax)
    elif by:
        drawing = heat_map_figure(content, x_key, by, limits, ax)
    else:
        drawing = line_figure(content, x_key, ax)
    all_notes = dict.fromkeys([*notes, *content.notes, *drawing.notes])
    return layout.Drawing(figure=drawing.figure, notes=list(all_notes))


def _x_setting(
    values: Mapping[str, list[Value]], against: str | None, by: str | None
) -> str | None:
    """The setting on the x-axis, by default that with the most values, or None for a dot plot."""
    for argument, key in (("against", against), ("by", by)):
        if key and key not in values:
            raise InputError(f"{argument}: {key!r} is none of the settings {', '.join(values)}")
    if by and by == against:
        raise InputError(f"against and by are both {by!r}; name two different settings")
    if by and against:
        return against

    varying = [key for key in values if len(values[key]) > 1 and key != by]
    if by and not varying:
        raise InputError(
            f"by: a heat map needs two settings, but none varies besides {by}; "
            "vary a second setting, or leave out `by`"
        )
    if not varying:
        return None
    return against or max(varying, key=lambda key: len(values[key]))


def _constant_setting_notes(
    values: Mapping[str, list[Value]], against: str | None, by: str | None
) -> list[str]:
    return [
        f"The plot cannot show an effect of {key}, which is the same in all cases; "
        "give that setting several values."
        for key in (against, by)
        if key and len(values[key]) == 1
    ]
