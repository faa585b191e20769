"""Options that commands share. Values stay text here, and the config model reads them."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from reciprocity.errors import InputError
from reciprocity.settings.keys import KEYS, ONE_CASE, Extensions, Mixing, Stopping, World, keys_of
from reciprocity.settings.values import Switch, value_text

Decorator = Callable[[Any], Any]


def _option(name: str) -> Decorator:
    key, flag = KEYS[name], f"--{name.replace('_', '-')}"
    text = f"{key.meaning[0].upper()}{key.meaning[1:]}."
    if isinstance(key.parse, Switch):
        return click.option(flag, is_flag=True, help=text)
    return click.option(
        flag, metavar=key.symbol, help=f"{text} [default: {value_text(ONE_CASE[name])}]"
    )


def settings(*names: str) -> Decorator:
    """An option for each of these config keys."""

    def apply(command: Any) -> Any:
        for name in reversed(names):
            command = _option(name)(command)
        return command

    return apply


def figure(*names: str, shows: str, default: str | None = None) -> Decorator:
    """The file of a figure. A bad name is refused before the work, not after it."""

    def check(context: click.Context, option: click.Parameter, name: str | None) -> Path | None:
        if name is not None and Path(name).suffix.lower() not in (".png", ".pdf", ".svg"):
            raise InputError(f"{option.opts[-1]}: {name!r} must end in .png, .pdf or .svg")
        return None if name is None else Path(name)

    text = f"Draw {shows} to a .png, .pdf or .svg file."
    return click.option(
        *names, metavar="FILE", default=default, show_default=True, callback=check, help=text
    )


def given(options: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in options.items() if value not in (None, False)}


as_json = click.option("--json", "as_json", is_flag=True, help="Print JSON instead of a table.")

condition = settings(*keys_of(World, Extensions))
stopping = settings(*keys_of(Stopping), "exclude_range")
mixing = settings(*keys_of(Mixing), "exclude_range")
game = settings("benefit", "cost")
