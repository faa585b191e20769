"""What all results share: their settings, a tidy frame, and a form for reading."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from html import escape
from typing import TYPE_CHECKING, Any

from reciprocity.conditions import Condition, describe
from reciprocity.strategies.named import as_read
from reciprocity.strategies.parsing import parse_strategy

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass
class Table:
    headings: Sequence[str]
    rows: Iterable[Sequence[object]]
    title: str = ""

    def text(self, style: str = "simple") -> str:
        from tabulate import tabulate

        title = f"<p>{escape(self.title)}</p>" if style == "html" else f"{self.title}\n"
        style = style if self.headings or style == "html" else "plain"
        return title * bool(self.title) + tabulate(
            self.rows, self.headings, style, disable_numparse=True
        )


def estimate(value: float, error: float | None) -> str:
    if math.isnan(value):
        return "n/a"
    return f"{value:z.4f}" if error is None else f"{value:z.4f} ± {error:.4f}"


def matrix(title: str, names: Sequence[str], cells: Iterable[Iterable[str]]) -> Table:
    return Table(["", *names], [[n, *row] for n, row in zip(names, cells, strict=True)], title)


def condition_text(settings: Mapping[str, Any]) -> str:
    """The condition and the game, without how long it was simulated."""
    shown = [
        "preset",
        *(field.name for field in fields(Condition)),
        "benefit",
        "cost",
        "selection",
        "mutation",
        "model",
    ]
    return describe({key: settings[key] for key in shown if key in settings})


def heading(strategies: Iterable[str], settings: Mapping[str, Any]) -> str:
    """The strategies as they were read, and the condition."""
    names = ", ".join(as_read(parse_strategy(text)) for text in strategies)
    return f"{names}\n{condition_text(settings)}".strip()


class Result:
    """`settings` holds the value of every keyword, given or not."""

    notes: list[str]
    settings: dict[str, Any]

    def _strategies(self) -> Sequence[str]:
        raise NotImplementedError

    def _tables(self) -> list[Table]:
        raise NotImplementedError

    def _columns(self) -> Any:
        raise NotImplementedError

    def to_frame(self) -> "DataFrame":
        """The result as a tidy DataFrame, with its settings and notes in every row."""
        from pandas import DataFrame

        frame = DataFrame(self._columns())
        settings = {
            f"{key}_setting" if key in frame else key: x for key, x in self.settings.items()
        }
        return frame.assign(**settings, notes=" ".join(self.notes))

    def __str__(self) -> str:
        parts = [heading(self._strategies(), self.settings), *(t.text() for t in self._tables())]
        return "\n\n".join(parts)

    def __repr__(self) -> str:
        return "\n".join([str(self), *(f"note: {note}" for note in self.notes)])

    def _repr_html_(self) -> str:
        lines = map(escape, heading(self._strategies(), self.settings).splitlines())
        tables = "".join(table.text("html") for table in self._tables())
        notes = "".join(f"<p><em>note: {escape(note)}</em></p>" for note in self.notes)
        return f"<p>{'<br>'.join(lines)}</p>{tables}{notes}"
