"""The map of the windows in which a strategy resists all other strategies."""

from itertools import cycle

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from pandas import DataFrame

from reciprocity.conditions import ERRORS, SINGLE, describe
from reciprocity.figures import palette, style
from reciprocity.studies.evolution.plan import PUBLIC
from reciprocity.studies.evolution.stable_map import LARGEST_RATIO, is_on_map

_HEADLINE = "L3"
_HEADLINE_LABEL = "simple standing (L3)"
_BAND_ALPHA = 0.45


@style.themed
def window_map(searches: DataFrame, headline: DataFrame, rates: list[str]) -> Figure:
    """The windows under private assessment against ψ, in a panel for each setting of the errors.

    Simple standing has a band, from `headline`, its window at each rate that was tried. So has each
    strategy with a window at all settings of the errors. A panel only names any other.
    """
    # With a single observer, the search does not try all strategies.
    rates = sorted((rate for rate in rates if rate not in (SINGLE, PUBLIC)), key=float)
    windows = searches[searches.rate.isin(rates) & is_on_map(searches.all_low)]
    windows = windows[~windows.all_collapses.astype(bool) & (windows.name != _HEADLINE)]
    windows = windows.assign(label=windows.name.fillna(windows.strategy))
    settings = [
        (dict(zip(ERRORS, values, strict=True)), tried)
        for values, tried in headline.groupby(list(ERRORS), sort=False)
    ]
    by_setting = [windows[windows[list(ERRORS)].eq(errors).all(axis=1)] for errors, _ in settings]
    at_all_settings = set.intersection(*(set(here.label) for here in by_setting))
    colours = dict(zip([_HEADLINE_LABEL, *sorted(at_all_settings)], cycle(palette.SERIES)))

    figure = style.new_figure(3.6)
    (panels,) = figure.subplots(1, len(settings), sharey=True, squeeze=False)
    for axes, (errors, tried), here in zip(panels, settings, by_setting, strict=True):
        _draw_headline(axes, tried, colours[_HEADLINE_LABEL])
        for label in sorted(at_all_settings):
            # A rate without a window gets an empty row, which interrupts the band.
            band = here[here.label == label].set_index("rate").reindex(rates)
            _draw_band(axes, band.assign(psi=band.index.astype(float)), colours[label])
        _name_others(axes, sorted(set(here.label) - at_all_settings))
        axes.set_title(describe(errors, everything=True).replace(", execution", ",\nexecution"))
        axes.set(xlim=(0, 1.03), xlabel="observation rate ψ")
        axes.grid(axis="y", color=palette.PALE)
        axes.set_axisbelow(True)
    panels[0].set_ylim(bottom=1)
    panels[0].set_ylabel("benefit-to-cost ratio b/c")
    style.add_panel_letters(panels)
    keys = [Patch(color=colour, alpha=_BAND_ALPHA, label=name) for name, colour in colours.items()]
    caveat = None if rates else "No other strategy was searched under private assessment."
    figure.legend(handles=keys, loc="outside lower center", ncols=4, title=caveat)
    figure.suptitle("Where a cooperative strategy resists all 4,095 others, with private opinions")
    return figure


def _draw_band(axes: Axes, windows: DataFrame, colour: str) -> None:
    """Shade between the windows' ends, and put a dot at each end that was computed."""
    low, high = windows.all_low, windows.all_high
    # An endless window would leave a gap, so it is shaded up to the largest b/c on the map.
    shaded_to = high.clip(upper=LARGEST_RATIO)
    axes.fill_between(windows.psi, low, shaded_to, color=colour, alpha=_BAND_ALPHA, linewidth=0)
    for end in (low, high.where(is_on_map(high))):
        axes.plot(windows.psi, end, color=colour, linewidth=0.8, marker="o", markersize=1.8)


def _draw_headline(axes: Axes, tried: DataFrame, colour: str) -> None:
    windows = tried.dropna(subset="all_low").sort_values("psi")
    _draw_band(axes, windows, colour)
    is_closed = tried.all_low.isna() & tried.all_unsolved.isna()
    if len(windows) > 0 and is_closed.any():
        tip = windows.iloc[0]
        axes.annotate(
            f"closes at\nψ = {tip.psi:.2f}",
            (tip.psi, tip.all_low),
            xytext=(-5, 0),
            textcoords="offset points",
            ha="right",
            va="center",
            size="small",
            color=colour,
        )


def _name_others(axes: Axes, labels: list[str]) -> None:
    if labels:
        lines = style.caption_lines(", ".join(labels), letters_per_line=30)
        text = "\n".join(["Not drawn, but stable at some ψ:", *lines])
        axes.text(0.04, 0.98, text, transform=axes.transAxes, va="top", size="small")
