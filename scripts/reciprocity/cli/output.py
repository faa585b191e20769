"""Results as tables for people and as JSON for scripts. Notes go to stderr."""

import json
import math
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import Any

import click

from reciprocity.errors import LongWork, ReciprocityWarning


def plain(value: Any) -> Any:
    """Dataclasses and arrays as JSON types. What has no finite value becomes null."""
    if is_dataclass(value):
        return {
            field.name: plain(getattr(value, field.name)) for field in fields(value) if field.repr
        }
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def print_json(content: Any) -> None:
    click.echo(json.dumps(content, allow_nan=False))


def print_table(rows: Iterable[Sequence[Any]], headings: Sequence[str], title: str = "") -> None:
    from tabulate import tabulate

    table = tabulate(rows, headings, disable_numparse=True)
    click.echo(f"{title}\n{table}\n" if title else table)


def estimate(value: float, error: float | None) -> str:
    if math.isnan(value):
        return "n/a"
    return f"{value:z.4f}" if error is None else f"{value:z.4f} ± {error:.4f}"


def print_matrix(title: str, names: Sequence[str], cells: Iterable[Iterable[str]]) -> None:
    print_table(([name, *row] for name, row in zip(names, cells, strict=True)), ["", *names], title)


def notes(sentences: Iterable[str]) -> None:
    for text in sentences:
        click.echo(f"note: {text}", err=True)


def take_over_warnings() -> None:
    """A result's notes are printed after it, so only the warning of long work shows at once."""
    usual = warnings.showwarning

    def show(message: Any, category: type[Warning], *place: Any, **more: Any) -> None:
        if category is LongWork:
            notes([str(message)])
        elif category is not ReciprocityWarning:
            usual(message, category, *place, **more)

    warnings.simplefilter("always", ReciprocityWarning)
    warnings.showwarning = show


def save(figure: Any, path: Path) -> None:
    from reciprocity.figures.style import save_figure

    save_figure(figure, [path])
    click.echo(f"wrote {path}", err=True)
