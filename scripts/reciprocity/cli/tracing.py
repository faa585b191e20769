"""The command `trace`."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import reciprocity
from reciprocity.cli import options, output
from reciprocity.cli.mixtures import split_group
from reciprocity.cli.sections import CommandWithSections
from reciprocity.settings.keys import Extensions, Population, keys_of

if TYPE_CHECKING:
    from pandas import DataFrame

_SETTINGS_BUT_START = [key for key in keys_of(Population, Extensions) if key != "start"]


@click.command(cls=CommandWithSections)
@click.argument("population_words", nargs=-1, required=True, metavar="STRATEGY[:PLAYERS]...")
@click.option(
    "--start",
    metavar="random|good|bad|FILE",
    callback=options.file_name,
    help="The opinions at step 0: each good or bad at random, all good, all bad, or the matrix in "
    "FILE. [default: random]",
)
@click.option(
    "--steps",
    metavar="N",
    help="The length of each run. [default: 20 rounds, where a round is the time in which each "
    "opinion is updated once on average]",
)
@click.option("--runs", metavar="N", help="The number of runs to average over. [default: 100]")
@options.as_json
@options.csv
@options.figure("--plot", shows="reputation, agreement and cooperation against the step")
@click.option(
    "--animate",
    metavar="FILE.gif",
    callback=options.file_name,
    help="Write an animation of who thinks well of whom in the first run.",
)
@options.settings(*_SETTINGS_BUT_START)
@options.own_mechanism
@options.threads
def trace(
    population_words: tuple[str, ...],
    as_json: bool,
    csv: Path | None,
    plot: Path | None,
    **settings: Any,
) -> None:
    """Follow how opinions change, step by step.

    Give one strategy, such as staying, or groups with their numbers of players, such as staying:30
    ALLD:70. The values are means over --runs runs, each --steps steps long, with ± their standard
    error.

    A row gives the reputation r and the agreement a after exactly that many steps. "cooperation"
    is the share of donors who helped in that step, so step 0 has none. For a mix, "r of" gives
    each group's reputation. The table shows a few of the rows, and --csv and --json give all.

    --start also takes a file with a matrix of N rows and N columns, which then sets N. Row i holds
    player i's opinions of all players. Write good and bad as 1 and 0, as 1 and -1, or as true and
    false. The file may be text with any usual separator, or NumPy's .npy.

    \b
    Examples:
      reciprocity trace staying --start bad --steps 1000 --plot trace.png
      reciprocity trace L6:20 ALLD:10 --start good --steps 200 --animate run.gif
    """
    is_one_strategy = len(population_words) == 1 and ":" not in population_words[0]
    strategy = population_words[0] if is_one_strategy else map(split_group, population_words)
    course = reciprocity.trace(strategy, progress=True, **options.given(settings))

    if as_json:
        output.print_json(_json_content(course))
    else:
        from reciprocity.api.traces.text import course_text

        click.echo(course_text(course))
    output.print_notes(course.attrs["notes"])
    if settings["animate"]:
        click.echo(f"wrote {settings['animate']}", err=True)
    if csv:
        output.save_csv(course, csv)
    if plot:
        output.save_plot(reciprocity.plot_trace(course), plot)


def _json_content(course: "DataFrame") -> dict[str, object]:
    """A list for each column that changes with the step, and all else once."""
    from reciprocity.api.results.frames import settings_in_first_row
    from reciprocity.api.traces.frames import measure_columns

    first_row = course.iloc[0]
    measures = measure_columns(course)
    changing = ["step", *measures, *(f"{measure}_se" for measure in measures)]
    return {
        "strategy": first_row["strategy"],
        "name": first_row["name"],
        **{column: course[column] for column in changing},
        "notes": course.attrs["notes"],
        "settings": settings_in_first_row(course),
    }
