"""The function `trace`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from numbers import Number as AnyNumber
from os import PathLike
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike
from pandas import DataFrame

from reciprocity.api.results.text import SettingValues, condition_text
from reciprocity.api.support.groups import CheckedGroups, Groups, read_groups
from reciprocity.api.support.note_warnings import announce, noted
from reciprocity.api.support.progress import progress_bar
from reciprocity.api.support.settings import (
    ConditionSettings,
    listing,
    on_threads,
    resolve,
    settings_of,
)
from reciprocity.api.traces.frames import course_frame, spread_evenly
from reciprocity.conditions import Condition
from reciprocity.errors import InputError, shown
from reciprocity.notes.settings import mixture_notes, notation_notes
from reciprocity.settings.config import Config
from reciprocity.settings.matrices.start import StartMatrix, read_start
from reciprocity.settings.ranges import range_notes
from reciprocity.settings.values import Number, checked, is_several
from reciprocity.simulation.traces import (
    LONGEST_WHOLE_TRACE,
    TracePlan,
    first_run_images,
    mean_course,
)
from reciprocity.strategies.parsing import StrategyLike, as_text, is_set, parse_strategy

_DEFAULT_ROUNDS = 20
_ALLOWED_STEPS = Number(1, 10**12, whole=True)
_ALLOWED_RUNS = Number(1, 10**6, whole=True)
_MOST_PICTURES = 51  # in an animation: step 0 and 50 more


@listing(ConditionSettings, population="100, or the size of the groups or of the start matrix")
@on_threads
def trace(
    strategy: StrategyLike | Groups,
    *,
    steps: int | None = None,
    runs: int = 100,
    start: str | PathLike[str] | ArrayLike | None = None,
    animate: str | PathLike[str] | None = None,
    progress: bool = False,
    threads: int | None = None,
    **settings: Any,
) -> DataFrame:
    """Follow reputation, agreement and cooperation step by step, from the first opinions on.

    In one step, a donor helps a recipient or refuses, and the observers judge the donor. Every
    value is a mean over independent runs, so it need not resemble any single run.

    Parameters
    ----------
    strategy : str or tables, or a dict or list of pairs
        The strategy of all players, such as ``"staying"``. For a mix, give each group's strategy
        and its number of players, such as ``{"staying": 30, "ALLD": 70}``. The players are
        numbered group by group, in this order. A set such as ``"leading-eight"`` gives a group
        for each member.
    steps : int, optional
        The length of each run. The default is 20 rounds, where a round is the time in which each
        opinion is renewed once on average. At ψ = 1, a round is N steps.
    runs : int, default 100
        The number of runs. A single run has no standard errors.
    start : {"random", "good", "bad"}, matrix or file name, optional
        The first opinions, by default random. A matrix has N rows and N columns, and so sets N.
        Its entry ``[i, j]`` is player i's opinion of player j. Good and bad are written as 1 and
        0, as 1 and −1, or as booleans. It may be an array, a nested list, a DataFrame, a ``.npy``
        file, or a text file with any usual separator.
    animate : str or path, optional
        The name of a ``.gif`` file, to which the first run's image matrix is written as an
        animation of up to 51 evenly spaced steps.
    progress : bool, default False
        Whether to show a progress bar during long work, in a terminal or a notebook.
    threads : int, optional
        The most processor cores to use. By default all available cores may be used. The number
        of cores does not change the result.
    **settings
        Any of the further keywords below, each with a single value.

    Returns
    -------
    pandas.DataFrame
        A row for each `step`, from 0 to `steps`. The reputation `r` and the agreement `a` are
        those of the image matrix after exactly that many steps. `cooperation` is the share of
        donors who helped since the row before, so it is NaN at step 0. For a mix,
        ``r_of_<strategy>`` is the mean reputation of a group's players. Each of these has its
        standard error in a column that ends in ``_se``. The settings and the notes follow.

        A trace of over 100,000 steps is thinned, with a note. It then has a row for every 100th
        or 1,000th step, or a higher power of ten, and a row for the last step.

    Raises
    ------
    InputError
        If a strategy, a setting or the start matrix is not valid.

    See Also
    --------
    plot_trace : Draw the result.
    simulate : Measure the long-run values of one strategy.

    Examples
    --------
    At first everyone is thought good, except that player 0 thinks badly of player 1. Without
    errors, a population of staying recovers:

    >>> import numpy as np
    >>> import reciprocity
    >>> opinions = np.ones((10, 10))
    >>> opinions[0, 1] = 0
    >>> course = reciprocity.trace("staying", start=opinions, steps=1000, epsilon=0, mu=0)
    >>> course["r"].iloc[[0, -1]].round(2).tolist()
    [0.99, 1.0]
    """
    start_matrix = read_start(start)
    if start_matrix is None and start is not None:
        settings["start"] = start
    mix, config, condition = _read_population(strategy, start_matrix, settings)
    if steps is None:
        steps = _DEFAULT_ROUNDS * condition.steps_per_round
    plan = TracePlan(
        lineup=mix.lineup,
        condition=condition,
        start_matrix=start_matrix.opinions if start_matrix else None,
        steps=checked("steps", _ALLOWED_STEPS, steps),
        runs=checked("runs", _ALLOWED_RUNS, runs),
        seed=config.seed,
    )
    animation_path = None if animate is None else checked("animate", _gif_path, animate)
    used_settings = settings_of(config, ConditionSettings) | {"runs": plan.runs}
    if start_matrix:
        used_settings["start"] = start_matrix.name

    announce(plan.seconds, "to shorten it, use fewer --steps or --runs")
    animation_notes: Iterable[str] = []
    with progress_bar(progress) as bar:
        if animation_path:  # first, so that a file that cannot be written costs no long work
            animation_notes = _write_animation(plan, mix.names, used_settings, animation_path)
        course = mean_course(plan, bar)
    notes = noted(
        notation_notes(mix.names),
        range_notes(settings),
        mixture_notes(mix.strategies, condition),
        start_matrix.notes_under(condition) if start_matrix else [],
        _thinning_notes(plan),
        animation_notes,
    )
    return course_frame(plan.row_steps, course, mix, used_settings, notes)


def _read_population(
    strategy: Any, start_matrix: StartMatrix | None, settings: Mapping[str, object]
) -> tuple[CheckedGroups, Config, Condition]:
    """Read who plays what, and under which condition. One strategy is a mix of one group."""
    if is_set(strategy):
        raise InputError(
            f"{strategy} is a set of strategies; trace one of them, or for a mix of them all give "
            f"the players of each, as in {strategy}:10 (in Python, {{{strategy!r}: 10}})"
        )
    if isinstance(strategy, Iterator):
        strategy = list(strategy)
    mix = read_groups(strategy, as_shares=False) if _is_mix(strategy) else None
    config, condition = _resolve_with_one_size(settings, mix, start_matrix)
    if start_matrix:
        start_matrix.check_under(condition)
    if mix is None:
        mix = CheckedGroups(
            names=(as_text(strategy),),
            strategies=(parse_strategy(strategy),),
            sizes=(condition.population,),
        )
    return mix, config, condition


def _resolve_with_one_size(
    settings: Mapping[str, object], mix: CheckedGroups | None, start_matrix: StartMatrix | None
) -> tuple[Config, Condition]:
    """Resolve the settings. The groups, the matrix and `population` must agree on N."""
    sizes = {}  # each N that was given, under the words with which an error introduces it
    implied_settings = {}
    if mix:
        sizes["the groups add up to"] = implied_settings["population"] = mix.total
    if start_matrix:
        sizes["the start matrix is for"] = implied_settings["population"] = start_matrix.population
    config, condition = resolve({**implied_settings, **settings}, ConditionSettings)
    if "population" in settings:
        sizes["population is set to"] = condition.population
    if len(set(sizes.values())) > 1:
        claims = [f"{words} {size} players" for words, size in sizes.items()]
        raise InputError(f"{', but '.join(claims)}; these must agree")
    return config, condition


def _is_mix(strategy: object) -> bool:
    """Tell groups from one strategy, whose tables are nested lists too."""
    if isinstance(strategy, list | tuple):
        return any(isinstance(item, str) or _is_group(item) for item in strategy)
    return hasattr(strategy, "items")


def _is_group(item: object) -> bool:
    """Whether this is a strategy and its size, as opposed to a table of two entries."""
    if not isinstance(item, list | tuple) or len(item) != 2:
        return False
    strategy, size = item
    return not isinstance(strategy, AnyNumber) and not is_several(size)


def _gif_path(name: object) -> Path:
    if not isinstance(name, str | PathLike) or Path(name).suffix.lower() != ".gif":
        raise InputError(f"{shown(name)} is not the name of a file that ends in .gif")
    return Path(name).expanduser()


def _write_animation(
    plan: TracePlan, names: Sequence[str], settings: SettingValues, path: Path
) -> list[str]:
    """Animate the first run, and return the notes on the animation."""
    from reciprocity.figures.labels import labels_for
    from reciprocity.figures.runs import crowding_notes, save_animation

    rows = spread_evenly(_MOST_PICTURES, among=len(plan.row_steps))
    save_animation(
        first_run_images(plan, steps=set(plan.row_steps[rows].tolist())),
        names=labels_for(names, labels=None),
        sizes=[size for _, size in plan.lineup],
        setting=condition_text(settings),
        path=path,
    )
    return list(crowding_notes(plan.condition.population))


def _thinning_notes(plan: TracePlan) -> Iterator[str]:
    if plan.stride > 1:
        yield (
            f"A trace of over {LONGEST_WHOLE_TRACE:,} steps is thinned, so this one has a row for "
            f"every {plan.stride:,}th step and for the last step. A row's cooperation is the mean "
            "since the row before."
        )
