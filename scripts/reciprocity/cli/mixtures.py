"""The commands about several strategies."""

import math
from pathlib import Path
from typing import Any

import click

import reciprocity
from reciprocity.cli import options, output
from reciprocity.errors import InputError


@click.command()
@click.argument("groups", nargs=-1, required=True, metavar="STRATEGY:PLAYERS...")
@options.game
@options.as_json
@options.condition
@options.mixing
@options.figure("--plot", shows="the image matrix")
def compete(groups: tuple[str, ...], as_json: bool, plot: Path | None, **settings: Any) -> None:
    """Opinions, help and payoffs in a mixed population.

    For example: reciprocity compete L1:30 ALLC:30 ALLD:30
    """
    for group in groups:
        if ":" not in group:
            raise InputError(f"{group!r} has no number of players; write it as {group}:30")
    pairs: list[Any] = [group.strip().rsplit(":", 1) for group in groups]
    result = reciprocity.compete(pairs, progress=True, **options.given(settings))
    names = result.strategies
    if as_json:
        output.print_json(output.plain(result))
    else:
        for title, values, errors in (
            ("Good opinions (the row judges the column)", result.image, result.image_se),
            (
                "Cooperation (the row gives to the column)",
                result.cooperation,
                result.cooperation_se,
            ),
        ):
            cells = (map(output.estimate, *row) for row in zip(values, errors, strict=True))
            output.print_matrix(title, names, cells)
        earned = map(output.estimate, result.payoffs, result.payoffs_se)
        output.print_table(zip(names, result.sizes, earned, strict=True), ["", "players", "payoff"])
    output.notes(result.notes)
    if plot:
        output.save(result.plot(), plot)


@click.command()
@click.argument("resident")
@click.argument("mutant")
@options.as_json
@options.condition
@options.mixing
def invade(resident: str, mutant: str, as_json: bool, **settings: Any) -> None:
    """At which b/c a resident resists one mutant."""
    result = reciprocity.invade(resident, mutant, progress=True, **options.given(settings))
    if as_json:
        output.print_json(output.plain(result))
    else:
        rows = ((f"{s.low:.3f}", f"{s.high:.3f}", s.verdict) for s in result.stretches)
        output.print_table(rows, ["b/c from", "to", f"{resident} against {mutant}"])
    output.notes(result.notes)


def _probability(value: float, error: float, log10: float, log10_error: float) -> str:
    if value >= 1e-3:
        return output.estimate(value, error)
    return f"10^({log10:.2f} ± {log10_error:.2f})" if math.isfinite(log10) else "n/a"


@click.command()
@click.argument("strategies", nargs=-1, required=True)
@options.game
@options.settings("selection")
@options.as_json
@options.condition
@options.mixing
def evolve(strategies: tuple[str, ...], as_json: bool, **settings: Any) -> None:
    """Fixation probabilities, and abundances when mutations are rare.

    For example: reciprocity evolve L1 ALLC ALLD --population 50
    """
    result = reciprocity.evolve(strategies, progress=True, **options.given(settings))
    if as_json:
        output.print_json({"strategies": strategies, **output.plain(result)})
    else:
        parts = (
            result.fixation,
            result.fixation_se,
            result.log10_fixation,
            result.log10_fixation_se,
        )
        cells = (map(_probability, *row) for row in zip(*parts, strict=True))
        output.print_matrix("Fixation (one of the row takes over the column)", strategies, cells)
        shares = map(output.estimate, result.abundance, result.abundance_se)
        helping = map(output.estimate, result.self_cooperation, result.self_cooperation_se)
        rows = zip(strategies, shares, helping, strict=True)
        output.print_table(rows, ["", "abundance", "cooperation among its own"])
        click.echo(
            f"\nCooperation rate: {output.estimate(result.cooperation, result.cooperation_se)}"
        )
    output.notes(result.notes)
