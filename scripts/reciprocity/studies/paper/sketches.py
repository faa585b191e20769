"""Figure 1 and the proof sketch, drawn from the model's equations."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy import linspace

from reciprocity.figures import palette, style
from reciprocity.figures.style import Look
from reciprocity.measures.agreement import minimal_agreement
from reciprocity.models.ar.equations import agreement, groups

R = 0.6  # the mean reputation in all sketches
D_BY_CASE = {"1": 0.0, "2": 0.6, "3": 1.0}  # from minimal to full agreement
D_IN_PROOF = 0.7

_CENTRED: Look = {"ha": "center", "va": "center"}
_FRAME: Look = {
    "align": "edge",
    "fill": False,
    "edgecolor": palette.ORANGE,
    "linewidth": 2,
    "clip_on": False,
    "zorder": 4,
}


@style.themed
def agreement_space(threshold: float) -> Figure:
    """Figure 1: the possible states, three of them as containers, and the meaning of d."""
    figure = style.new_figure(3.7)
    panels = figure.subplot_mosaic("a1c;a2c;a3c", width_ratios=[2, 1.05, 2])
    _draw_possible_states(panels["a"], threshold)
    for case, d in D_BY_CASE.items():
        _draw_containers(panels[case], d)
        title = f"{case}: $d$ = {d:g}, $a$ = {agreement(R, d):.2f}"
        if case == "1":
            title = f"Three cases\n{title}"
        panels[case].set_title(title)
    panels["2"].set_ylabel("share of good opinions")
    _draw_exchange(panels["c"], D_BY_CASE["2"])
    style.add_panel_letters([panels["a"], panels["1"], panels["c"]])
    return figure


def _draw_possible_states(axes: Axes, threshold: float) -> None:
    r = linspace(0, 1, 201)
    axes.fill_between(r, minimal_agreement(r), 1, color=palette.PALE)
    style.draw_bounds(axes, threshold)
    axes.text(0.13, 0.69, r"$\hat{a}$", ha="center")
    axes.text(0.22, minimal_agreement(0.15) + threshold, rf"$\hat{{a}}$ + {threshold:g}")
    for case, d in D_BY_CASE.items():
        a = agreement(R, d)
        axes.plot(R, a, "o", color=palette.PREDICTION, markersize=11)
        axes.text(R, a - 0.002, case, color="white", **_CENTRED)
    axes.set_title("The possible states")


def _draw_containers(axes: Axes, d: float) -> None:
    """The lucky and the unlucky group, each as wide as its size and filled to its reputation."""
    (lucky_size, r_lucky), (unlucky_size, r_unlucky) = groups(R, d)
    axes.bar(
        x=[0, R],
        height=[r_lucky, r_unlucky],
        width=[lucky_size, unlucky_size],
        align="edge",
        color=palette.PREDICTION,
        linewidth=0,
    )
    axes.axhline(R, color="black", linewidth=0.7, linestyle=":")
    # A white line on a wider black one is the double wall between the containers.
    axes.axvline(R, color="black", linewidth=3)
    axes.axvline(R, color="white", linewidth=1.4)
    axes.set(xlim=(0, 1), ylim=(0, 1))
    axes.set_xticks([R / 2, (1 + R) / 2], ["lucky", "unlucky"])
    axes.set_yticks([0, R, 1], ["0", "$r$", "1"])
    axes.tick_params(bottom=False)
    axes.spines[:].set_visible(True)


def _draw_exchange(axes: Axes, d: float) -> None:
    """The containers with the two equal areas framed, of which the share d changes sides."""
    _draw_containers(axes, d)
    (_, r_lucky), (_, r_unlucky) = groups(R, d)
    lucky_middle, unlucky_middle = R / 2, (1 + R) / 2
    axes.bar(x=[0, R], height=[1 - R, R], width=[R, 1 - R], bottom=[R, 0], **_FRAME)

    axes.text(lucky_middle, (1 + r_lucky) / 2, "whole\nframe: $A_L$", **_CENTRED)
    axes.text(lucky_middle, (R + r_lucky) / 2, "$d·A_L$ gained", color="white", **_CENTRED)
    axes.text(unlucky_middle, r_unlucky / 2, "whole\nframe: $A_U$", color="white", **_CENTRED)
    axes.text(unlucky_middle, (R + r_unlucky) / 2, "$d·A_U$ lost", **_CENTRED)
    arrow = {"arrowstyle": "->", "connectionstyle": "arc3,rad=0.4", "color": "black"}
    axes.annotate("", xy=(R + 0.02, 0.74), xytext=(0.8, 0.48), arrowprops=arrow, zorder=5)

    axes.set_xticks(
        [lucky_middle, unlucky_middle], ["lucky,\nwidth $r$", "unlucky,\nwidth 1 − $r$"]
    )
    axes.set_yticks([0, r_unlucky, R, r_lucky, 1], ["0", "$r_U$", "$r$", "$r_L$", "1"])
    axes.set_ylabel("share of good opinions")
    axes.set_title("$d$ moves opinions\nbetween equal areas")


@style.themed
def proof_sketch() -> Figure:
    """Figure S1: â is convex, so the chord between two groups passes above it."""
    (_, r_lucky), (_, r_unlucky) = groups(R, D_IN_PROOF)
    a_lucky, a_unlucky = minimal_agreement(r_lucky), minimal_agreement(r_unlucky)
    a_undivided, a_divided = minimal_agreement(R), agreement(R, D_IN_PROOF)

    figure = style.new_figure(3.4, 4.8)
    axes = figure.subplots()
    r = linspace(0, 1, 201)
    axes.plot(
        r, minimal_agreement(r), color=palette.PREDICTION, label=r"minimal agreement $\hat{a}$"
    )
    axes.plot([R, R], [0.46, 0.8], "--", color="black", linewidth=0.8, label="mean reputation")
    chord = ([r_lucky, r_unlucky], [a_lucky, a_unlucky])
    axes.plot(*chord, "s-", color=palette.ORANGE, label="the two groups")
    axes.plot(R, a_undivided, "o", markersize=7, color=palette.PREDICTION, label="undivided")
    axes.plot(R, a_divided, "D", markersize=6, color=palette.SIMULATION, label="divided")
    for label, point, offset in (
        ("$(r_L, a_L)$", (r_lucky, a_lucky), (6, -9)),
        ("$(r_U, a_U)$", (r_unlucky, a_unlucky), (-40, -9)),
        ("$a$", (R, a_undivided), (7, -8)),
        ("$a^*$", (R, a_divided), (6, -12)),
    ):
        axes.annotate(label, xy=point, xytext=offset, textcoords="offset points")
    axes.set(xlim=(0, 1.03), ylim=(0.46, 1.02), xlabel=style.REPUTATION, ylabel=style.AGREEMENT)
    axes.legend(loc="upper center")
    return figure
