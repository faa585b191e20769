"""The commands about one strategy."""

from pathlib import Path
from typing import Any

import click

import reciprocity
from reciprocity.cli import options, output


@click.command()
@click.argument("strategy")
@options.as_json
@options.condition
@options.stopping
@options.figure("--plot", shows="a run's time course and image matrix")
def simulate(strategy: str, as_json: bool, plot: Path | None, **settings: Any) -> None:
    """Simulate a strategy's reputation r and agreement a."""
    result = reciprocity.simulate(strategy, progress=True, **options.given(settings))
    if as_json:
        output.print_json(output.plain(result))
    else:
        rows = (
            (
                *(output.estimate(s.r, s.r_se), output.estimate(s.a, s.a_se)),
                *(f"{s.a_distinct:.4f}", f"{s.cooperation:.4f}", s.runs, ", ".join(s.starts)),
            )
            for s in result.states
        )
        output.print_table(rows, ["r", "a", "a (distinct)", "cooperation", "runs", "starts"])
    output.notes(result.notes)
    if plot:
        output.save(result.plot(), plot)


@click.command()
@click.argument("strategy")
@click.option("--model", metavar="ar|r|finite|finite-skewed", help="Which model. [default: ar]")
@options.as_json
@options.condition
def predict(strategy: str, as_json: bool, **settings: Any) -> None:
    """List a model's equilibria for a strategy."""
    states = reciprocity.predict(strategy, **options.given(settings))

    def place(value: float, span: tuple[float, float] | None) -> str:
        return f"{span[0]:g} to {span[1]:g}" if span else f"{value:.6f}"

    rows = (
        (place(s.r, s.r_span), place(s.a, s.a_span), "yes" if s.stable else "no", s.kind)
        for s in states
    )
    if as_json:
        output.print_json({"equilibria": output.plain(states), "notes": states[0].notes})
    else:
        output.print_table(rows, ["r", "a", "stable", "kind"])
    output.notes(states[0].notes)


@click.command()
@click.argument("strategy")
@options.figure("-o", "--output", "path", shows="the portrait", default="portrait.png")
@options.as_json
@options.condition
@options.stopping
def portrait(strategy: str, path: Path, as_json: bool, **settings: Any) -> None:
    """Draw the paper's Figure 4 for any strategy and condition."""
    figure: Any = reciprocity.portrait(strategy, progress=True, **options.given(settings))
    output.save(figure, path)
    if as_json:
        output.print_json({"figure": str(path), "notes": figure.notes})
    output.notes(figure.notes)


@click.command()
@options.as_json
def strategies(as_json: bool) -> None:
    """List the named strategies."""
    named = reciprocity.named_strategies()
    if as_json:
        output.print_json({"strategies": named.to_dict("records"), "notes": []})
    else:
        output.print_table(
            named.assign(aliases=named.aliases.str.join(", ")).to_numpy(), list(named)
        )
