"""Several strategies over several settings.

This module reads the arguments. `sweep_rows.py` computes the rows, and `sweep_notes.py` has the
notes on the sweep as a whole.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import cast

from pandas import DataFrame

from reciprocity.api.support.grids import grid
from reciprocity.api.support.note_warnings import announce, noted
from reciprocity.api.support.progress import progress_bar
from reciprocity.api.support.settings import (
    SimulationSettings,
    listing,
    on_threads,
    refuse_unknown,
    resolve,
)
from reciprocity.api.sweep_notes import model_setting_notes, row_notes, simulation_setting_notes
from reciprocity.api.sweep_rows import GridPoint, SweepTask, all_rows
from reciprocity.errors import InputError
from reciprocity.models.catalogue import MODELS
from reciprocity.notes.settings import mirror_notes, notation_notes
from reciprocity.settings.grid import MAX_CASES
from reciprocity.settings.ranges import range_notes
from reciprocity.settings.values import Choice, checked
from reciprocity.simulation.cost import simulation_seconds
from reciprocity.strategies.parsing import StrategyLike, is_set, members_of
from reciprocity.strategies.table import Strategy


@listing(SimulationSettings)
@on_threads
def sweep(
    strategies: StrategyLike | Iterable[StrategyLike],
    *,
    model: str | None = None,
    simulate: bool | None = None,
    progress: bool = False,
    threads: int | None = None,
    **settings: object,
) -> DataFrame:
    """Simulate or predict several strategies at every combination of several settings.

    A case is one strategy at one combination of the settings. In each case, all players follow
    that strategy.

    Parameters
    ----------
    strategies : strategy or list of strategies
        Strategies in any notation, such as ``["staying", "GBBG/CD"]``. The name of a set, such as
        ``"leading-eight"``, stands for all its members.
    model : {"ar", "r", "finite", "finite-skewed", "infinite"}, optional
        A model to solve in place of the simulation. `predict` describes the models.
    simulate : bool, optional
        Whether to simulate. By default the cases are simulated only if no `model` is given. Give
        a model and ``simulate=True`` to get both results side by side.
    progress : bool, default False
        Whether to show a progress bar during long work, in a terminal or a notebook.
    threads : int, optional
        The most processor cores to use. By default all available cores may be used. The number
        of cores does not change the result.
    **settings
        Any of the further keywords below. Each may be one value, a list, an array, or a range
        ``"first:last:step"`` that includes both ends, such as ``"0:0.2:0.05"``.

    Returns
    -------
    pandas.DataFrame
        A row for each case. The columns are `strategy`, `name`, the settings, the reputation `r`,
        the agreement `a`, `cooperation` and `notes`. A simulation adds `a_distinct`, the standard
        errors `r_se`, `a_se` and `cooperation_se`, and the number of `states` in which its runs
        ended. Beside a simulation, a model's values are in `r_model`, `a_model` and
        `cooperation_model`. The notes on the sweep as a whole are in ``attrs["notes"]``.

    Raises
    ------
    InputError
        If a strategy or a setting is not valid, or if there are too many cases.

    See Also
    --------
    plot_sweep : Draw the result.

    Notes
    -----
    If a case has several stable states, its values are NaN and its row carries a note. With a
    model, ``start="good"`` or ``start="bad"`` picks the stable state whose reputation is nearest
    to that start. A case that the model cannot express also gets NaN and a note.

    Examples
    --------
    >>> import reciprocity
    >>> cases = reciprocity.sweep("staying", epsilon=[0.1, 0.2, 0.3], model="ar")
    >>> cases["r"].round(2).tolist()
    [0.75, 0.58, 0.52]
    """
    typed_strategies = _as_list_of_strategies(strategies)
    parsed = _distinct_strategies(typed_strategies)
    if model:
        model = checked("model", Choice(tuple(MODELS)), model)
    if simulate is None:
        simulate = not model
    if not (simulate or model):
        raise InputError("simulate=False needs a model, or there is nothing to compute")

    points = _grid_points(settings)
    cases = len(points) * len(parsed)
    if cases > MAX_CASES:
        raise InputError(
            f"this sweep has {cases} cases, and the limit is {MAX_CASES}; "
            "use fewer strategies or fewer values"
        )
    if simulate:
        seconds = sum(
            simulation_seconds(point.condition, point.config.stopping, len(parsed))
            for point in points
        )
        announce(seconds, "to shorten it, use fewer values, a smaller --population or a --model")

    task = SweepTask(strategies=parsed, model=model, simulate=simulate)
    with progress_bar(progress, "conditions", simulates=simulate) as bar:
        rows = all_rows(task, points, bar)

    if model and not simulate:
        setting_notes = model_setting_notes(settings, points, model)
    else:
        setting_notes = simulation_setting_notes(settings, points)
    frame = DataFrame([row.as_record() for row in rows])
    frame.attrs["notes"] = noted(
        notation_notes(typed for typed in typed_strategies if not is_set(typed)),
        range_notes(settings),
        mirror_notes(parsed, points[0].condition),
        setting_notes,
        row_notes(rows),
    )
    return frame


def _as_list_of_strategies(strategies: StrategyLike | Iterable[StrategyLike]) -> list[StrategyLike]:
    """Tell one strategy from several, which is not obvious if it is given as tables of numbers."""
    if isinstance(strategies, str):
        return [strategies]
    items = list(cast(Iterable[StrategyLike], strategies))  # or the entries of one strategy
    if not items:
        raise InputError("give at least one strategy")
    if any(isinstance(item, str) for item in items):
        return items
    # As for `simulate`, one strategy is a tuple of its two or three tables, or one flat table.
    is_tuple_of_tables = isinstance(strategies, tuple) and len(items) in (2, 3)
    is_flat_table = not hasattr(items[0], "__len__")
    if is_tuple_of_tables or is_flat_table:
        return [cast(StrategyLike, strategies)]
    return items


def _distinct_strategies(typed_strategies: Sequence[StrategyLike]) -> list[Strategy]:
    """Read strategies and named sets, and keep each strategy once, in the user's order."""
    strategies: list[Strategy] = []
    for typed in typed_strategies:
        strategies.extend(members_of(typed))
    return list(dict.fromkeys(strategies))


def _grid_points(settings: Mapping[str, object]) -> list[GridPoint]:
    """Check every combination of the settings' values."""
    refuse_unknown(settings, SimulationSettings)
    points = []
    for combination in grid(settings):
        config, condition = resolve(combination, SimulationSettings)
        points.append(GridPoint(config=config, condition=condition))
    return points
