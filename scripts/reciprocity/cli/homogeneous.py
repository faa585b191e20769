"""The commands about populations that follow one strategy."""

from pathlib import Path
from typing import Any

import click

import reciprocity
from reciprocity.cli import options, output, plotting
from reciprocity.cli.sections import CommandWithSections

_MODELS = (
    "The models are 'ar' (the paper's A-R-model), 'r' (the older R-model, which assumes the lowest "
    "possible agreement), 'finite' and 'finite-skewed' (the A-R-model corrected for N players), "
    "and 'infinite' (infinitely many players)."
)


@click.command(cls=CommandWithSections)
@click.argument("strategy")
@options.as_json
@options.condition
@options.stopping
@options.figure("--plot", shows="the time course of one run, and who thinks well of whom")
@options.threads
def simulate(strategy: str, as_json: bool, plot: Path | None, **settings: Any) -> None:
    """Simulate a population that follows one strategy.

    Use this to learn how well the players think of each other, and how often they help. STRATEGY is
    a name such as staying, or its rules such as GBKK/CD.

    The reputation r is the share of opinions that are good. The agreement a is the probability that
    two randomly drawn opinions of the same player match. Both are given with ± their standard
    error. "a (distinct)" never draws the same observer twice, so it is the value to compare with a
    model. "cooperation" is the share of meetings in which the donor helps, with ± its standard
    error.

    If the population can settle in several states, --protocol converged gives a row for each state.

    \b
    Example:
      reciprocity simulate staying --epsilon 0.05 --psi 0.5 --plot run.png
    """
    result = reciprocity.simulate(strategy, progress=True, **options.given(settings))
    output.show(result, as_json)
    if plot:
        output.save_plot(result.plot(), plot)


@click.command(cls=CommandWithSections)
@click.argument("strategy")
@click.option("--model", metavar="NAME", help=f"The model to solve. {_MODELS} [default: ar]")
@options.as_json
@options.figure(
    "--plot", shows="the distribution of reputations in the infinite model and in a simulation"
)
@options.condition
def predict(strategy: str, as_json: bool, plot: Path | None, **settings: Any) -> None:
    """Predict reputation and agreement from equations.

    This solves a model of a population that follows one strategy, and does not simulate. STRATEGY
    is a name such as staying, or its rules such as GBKK/CD.

    Each row is an equilibrium: a state in which the reputation r and the agreement a no longer
    change. r is the share of opinions that are good, and a is the probability that two opinions of
    the same player match. A population returns to a stable equilibrium after a small disturbance.
    "kind" is "point" for an ordinary equilibrium; other kinds arise at --mu 0. "cooperation" is the
    share of meetings in which the donor helps.

    \b
    Examples:
      reciprocity predict staying
      reciprocity predict staying --model finite --population 50
    """
    prediction = reciprocity.predict(strategy, **options.given(settings))
    if as_json:
        output.print_json(
            {
                "equilibria": list(prediction),
                "strategy": prediction.strategy,
                "name": prediction.name,
                "settings": prediction.settings,
                "notes": prediction.notes,
            }
        )
    else:
        click.echo(str(prediction))
    output.print_notes(prediction.notes)
    if plot:
        output.save_plot(prediction.plot(), plot)


@click.command(cls=CommandWithSections)
@click.argument("strategies", nargs=-1, required=True)
@click.option("--model", metavar="NAME", help=f"Solve this model instead of simulating. {_MODELS}")
@click.option(
    "--simulate", is_flag=True, default=None, help="With --model, also simulate each case."
)
@options.as_json
@options.csv
@options.figure("--plot", shows="the results as lines, heat maps or dots")
@plotting.choices
@options.swept
@options.threads
def sweep(
    strategies: tuple[str, ...],
    as_json: bool,
    csv: Path | None,
    plot: Path | None,
    choices: plotting.Choices,
    **settings: Any,
) -> None:
    """Compare strategies over a range of settings.

    This simulates each strategy by itself, at every combination of the values that you give.
    STRATEGIES are names, rules such as GBKK/CD, or sets such as leading-eight.

    Give a setting several values as a list (0.5,1) or as a range first:last:step (0:0.2:0.05),
    which includes both ends.

    Each row is one strategy at one combination. It gives the reputation r, the agreement a and the
    cooperation rate, which `reciprocity simulate --help` explains. If a case has several stable
    states, its row is left empty and carries a note.

    --plot draws a line for each strategy, or a dot if no setting varies. With --by it draws a heat
    map for each strategy, which shows the cooperation unless you choose another --value.

    \b
    Examples:
      reciprocity sweep staying judging --epsilon 0:0.2:0.05 --plot sweep.png
      reciprocity sweep leading-eight --psi 0.5,1 --csv sweep.csv
      reciprocity sweep L7 --epsilon 0,0.1 --mu 0.01,0.1 --by mu --plot map.png
    """
    from reciprocity.api.sweep_rows import result_columns

    given = options.given(settings)
    choices.check(plot, given, measures=result_columns(given.get("model"), given.get("simulate")))
    cases = reciprocity.sweep(strategies, progress=True, **given)
    output.show_cases(cases, as_json, csv)
    if plot:
        choices.save_plot(cases, plot)


@click.command(cls=CommandWithSections)
@click.argument("strategy")
@options.figure("-o", "--output", "path", shows="the portrait", default="portrait.png")
@click.option("--model", metavar="NAME", help=f"Also mark this model's equilibria. {_MODELS}")
@options.as_json
@options.condition
@options.stopping
@options.threads
def portrait(strategy: str, path: Path, as_json: bool, **settings: Any) -> None:
    """Draw how reputation and agreement change over time.

    This draws a phase portrait, like the paper's Figure 4, for any strategy and settings. STRATEGY
    is a name such as staying, or its rules such as GBKK/CD.

    In the lower panel, each point is a state of the population, with a reputation r and an
    agreement a. The arrows show where the paper's A-R-model moves from each state. Markers show the
    model's equilibria and the simulated runs, so that you can see whether they agree. The upper
    panel shows the change of r in the older R-model, which assumes the lowest possible agreement.

    \b
    Example:
      reciprocity portrait stern-judging --output portrait.pdf
    """
    from reciprocity.api.results.base import heading

    # A portrait has the attributes `notes` and `settings`, which the type Figure does not know.
    figure: Any = reciprocity.portrait(strategy, progress=True, **options.given(settings))
    if as_json:
        output.print_json({"figure": str(path), "notes": figure.notes})
    else:
        click.echo(heading([strategy], figure.settings))
    output.print_notes(figure.notes)
    output.save_plot(figure, path)
