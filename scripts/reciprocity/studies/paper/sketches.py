"""Figure 1 and the proof sketch, drawn from the model's equations."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy import linspace

from reciprocity.figures import palette, style
from reciprocity.measures.agreement import minimal_agreement
from reciprocity.models.ar.equations import agreement, groups

R = 0.6
CASES = {"1": 0.0, "2": 0.6, "3": 1.0}  # d


@style.themed
def agreement_space(threshold: float) -> Figure:
    figure = style.new_figure(5.2)
    axes = figure.subplot_mosaic("aaaccc;112233", height_ratios=[1.45, 1])
    plane, r = axes["a"], linspace(0, 1, 201)
    plane.fill_between(r, minimal_agreement(r), 1, color=palette.PALE)
    style.draw_bounds(plane, threshold)
    plane.text(0.13, 0.66, r"$\hat{a}$", ha="center")
    plane.text(0.19, 0.77, rf"$\hat{{a}}$ + {threshold:g}")
    plane.set_title("a) The possible states", loc="left")
    for case, d in CASES.items():
        plane.plot(R, agreement(R, d), "o", color=palette.PREDICTION, ms=11)
        plane.text(R, agreement(R, d) - 0.002, case, color="white", ha="center", va="center")
        _containers(axes[case], d)
        title = f"Case {case}: $d$ = {d:g}, $a$ = {agreement(R, d):.2f}"
        axes[case].set_title("b) " * (case == "1") + title, loc="left")
    _exchange(axes["c"], CASES["2"])
    return figure


def _containers(axes: Axes, d: float) -> None:
    (lucky, r_lucky), (unlucky, r_unlucky) = groups(R, d)
    widths, fill = [lucky, unlucky], [r_lucky, r_unlucky]
    axes.bar([0, R], fill, widths, align="edge", color=palette.PREDICTION, linewidth=0)
    axes.axhline(R, color="black", linewidth=0.7, linestyle=":")
    axes.axvline(R, color="black", linewidth=3)
    axes.axvline(R, color="white", linewidth=1.4)
    axes.set(xlim=(0, 1), ylim=(0, 1), ylabel="share of good opinions")
    axes.set_xticks([R / 2, (1 + R) / 2], ["lucky", "unlucky"])
    axes.set_yticks([0, R, 1], ["0", "$r$", "1"])
    axes.tick_params(bottom=False)
    axes.spines[:].set_visible(True)


def _exchange(axes: Axes, d: float) -> None:
    _containers(axes, d)
    (_, r_lucky), (_, r_unlucky) = groups(R, d)
    frame: style.Look = {
        "align": "edge",
        "fill": False,
        "edgecolor": palette.ORANGE,
        "linewidth": 2,
        "zorder": 4,
    }
    axes.bar([0, R], [1 - R, R], [R, 1 - R], bottom=[R, 0], clip_on=False, **frame)
    axes.text(R / 2, (1 + r_lucky) / 2, "$A_L$", ha="center", va="center")
    axes.text(R / 2, (R + r_lucky) / 2, "$d·A_L$ gained", color="white", ha="center", va="center")
    axes.text((1 + R) / 2, r_unlucky / 2, "$A_U$", color="white", ha="center", va="center")
    axes.text((1 + R) / 2, (R + r_unlucky) / 2, "$d·A_U$ lost", ha="center", va="center")
    arrow = {"arrowstyle": "->", "connectionstyle": "arc3,rad=0.4", "color": "black"}
    axes.annotate("", (R + 0.02, 0.74), (0.8, 0.48), arrowprops=arrow, zorder=5)
    axes.set_xticks([R / 2, (1 + R) / 2], ["lucky, width $r$", "unlucky, width 1 − $r$"])
    axes.set_yticks([0, r_unlucky, R, r_lucky, 1], ["0", "$r_U$", "$r$", "$r_L$", "1"])
    axes.set_title("c) $d$ moves opinions between equal areas", loc="left")


@style.themed
def proof_sketch() -> Figure:
    figure = style.new_figure(3.4, 4.8)
    axes, r, d = figure.subplots(), linspace(0, 1, 201), 0.7
    ends = [reputation for _, reputation in groups(R, d)]
    heights = [minimal_agreement(end) for end in ends]
    axes.plot(
        r, minimal_agreement(r), color=palette.PREDICTION, label=r"minimal agreement $\hat{a}$"
    )
    axes.plot([R, R], [0.46, 0.8], "--", color="black", linewidth=0.8, label="mean reputation")
    axes.plot(ends, heights, "s-", color=palette.ORANGE, label="the two groups")
    axes.plot(R, minimal_agreement(R), "o", ms=7, color=palette.PREDICTION, label="undivided")
    axes.plot(R, agreement(R, d), "D", ms=6, color=palette.SIMULATION, label="divided")
    for text, point, offset in (
        ("$(r_L, a_L)$", (ends[0], heights[0]), (6, -9)),
        ("$(r_U, a_U)$", (ends[1], heights[1]), (-40, -9)),
        ("$a$", (R, minimal_agreement(R)), (7, -8)),
        ("$a^*$", (R, agreement(R, d)), (6, -12)),
    ):
        axes.annotate(text, point, offset, textcoords="offset points")
    axes.set(xlim=(0, 1.03), ylim=(0.46, 1.02), xlabel=style.REPUTATION, ylabel=style.AGREEMENT)
    axes.legend(loc="upper center")
    return figure
