"""The command that shows strategies."""

import click

import reciprocity
from reciprocity.api.results.base import Table
from reciprocity.cli import options, output
from reciprocity.notes.settings import notation_notes
from reciprocity.strategies.named import as_read, name_of
from reciprocity.strategies.parsing import parse_strategy
from reciprocity.strategies.words import action_rows, assessment_rows, recipient_rows


@click.command()
@click.argument("strategy", required=False)
@options.as_json
def strategies(strategy: str | None, as_json: bool) -> None:
    """List the named strategies, or show any strategy's tables in words."""
    if strategy is None:
        _list(as_json)
    else:
        _show(strategy, as_json)


def _list(as_json: bool) -> None:
    named = reciprocity.named_strategies()
    if as_json:
        output.print_json({"strategies": named.to_dict("records"), "notes": []})
    else:
        rows = named.assign(aliases=named.aliases.str.join(", ")).to_numpy()
        click.echo(Table(list(named), rows).text())


def _show(typed: str, as_json: bool) -> None:
    strategy = parse_strategy(typed)
    notes = list(notation_notes([typed]))
    if as_json:
        about = {"strategy": strategy.code, "name": name_of(strategy), "letters": strategy.letters}
        output.print_json(about | vars(strategy) | {"notes": notes})
    else:
        judging = Table(
            ["A donor who", "was good: is now", "was bad: is now"], assessment_rows(strategy)
        )
        acting = Table(
            ["Meeting", "with a good self-image", "with a bad one"], action_rows(strategy)
        )
        click.echo(f"{as_read(strategy)} = {strategy.code}\n\n{judging.text()}\n\n{acting.text()}")
        if strategy.recipient:
            headings = [
                "A donor who",
                "is now good: the recipient is",
                "is now bad: the recipient is",
            ]
            click.echo(f"\n{Table(headings, recipient_rows(strategy)).text()}")
        click.echo(f"\nIts mirror image is {as_read(strategy.mirror())}.")
    output.notes(notes)
