"""Tables, numbers and headings as results print them."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from html import escape
from typing import cast

from reciprocity.conditions import Condition, describe
from reciprocity.mechanisms.columns import flattened, parameters_in
from reciprocity.strategies.named import as_read, label_of, name_or_code
from reciprocity.strategies.parsing import parse_strategy

# The settings that a heading shows. Those on how long to simulate are left out.
_KEYS_IN_HEADING = (
    "preset",
    *(field.name for field in fields(Condition)),
    "public_norm",
    "benefit",
    "cost",
    "selection",
    "mutation",
    "model",
)
_SMALLEST_IN_DECIMALS = 0.01  # below this, four decimals show fewer than three digits
_ROUGH_LOG10_ERROR = 0.1  # a factor of 1.26; beyond it, an error is far from symmetric


@dataclass
class Table:
    """Cells that are shown as they are, so numbers should already be formatted."""

    headings: Sequence[str]
    rows: Iterable[Sequence[object]]
    title: str = ""

    def text(self, style: str = "simple") -> str:
        """The table below its title, as plain text or, with the style "html", as HTML."""
        from tabulate import tabulate

        if not self.headings and style != "html":
            style = "plain"  # which draws no lines above and below
        body: str = tabulate(self.rows, self.headings, style, disable_numparse=True)
        if not self.title:
            return body
        if style == "html":
            return f"<p>{escape(self.title)}</p>{body}"
        return f"{self.title}\n{body}"


def matrix_table(title: str, names: Sequence[str], cells: Iterable[Iterable[str]]) -> Table:
    """A square table whose rows and columns both have these names."""
    rows = [[name, *row] for name, row in zip(names, cells, strict=True)]
    return Table(["", *names], rows, title)


def estimate(value: float, error: float | None) -> str:
    """Such as `0.5000 ± 0.0012`. The format `z` keeps a rounded zero from being shown as −0."""
    if math.isnan(value):
        return "n/a"
    if error is None:
        return f"{value:z.4f}"
    return f"{value:z.4f} ± {error:.4f}"


def probability_text(
    value: float,
    error: float | None = None,
    log10: float | None = None,
    log10_error: float | None = None,
) -> str:
    """A probability with at least three significant digits, such as `0.0512` or `3.41e-12`.

    `log10` is its logarithm, which keeps the digits even if `value` is too small for a float. A
    value that is known only roughly is written as a power, such as `10^(-40.21 ± 0.85)`.
    """
    if log10 is None and value > 0:
        log10 = math.log10(value)
    if value >= _SMALLEST_IN_DECIMALS or log10 is None or not math.isfinite(log10):
        return estimate(value, error)
    if error is None:
        return _scientific(log10, digits=3)
    if log10_error is None:
        return f"{_scientific(log10, digits=3)} ± {error:.1e}"
    if log10_error > _ROUGH_LOG10_ERROR:
        return f"10^({log10:.2f} ± {log10_error:.2f})"
    if log10_error == 0:
        return f"{_scientific(log10, digits=3)} ± 0"
    # The error too may be below the smallest float, so it is computed from the logarithms.
    relative_error = log10_error * math.log(10)
    error_text = _scientific(log10 + math.log10(relative_error), digits=2)
    return f"{_scientific(log10, digits=3)} ± {error_text}"


def _scientific(log10: float, digits: int) -> str:
    """The number with this logarithm, such as `3.41e-412`, with so many significant digits."""
    exponent = math.floor(log10)
    mantissa = round(10 ** (log10 - exponent), digits - 1)
    if mantissa == 10:
        mantissa, exponent = 1, exponent + 1
    return f"{mantissa:.{digits - 1}f}e{exponent:+03d}"


def yes_or_no(is_true: bool) -> str:
    """A truth value as a word for a table."""
    return "yes" if is_true else "no"


def condition_text(settings: Mapping[str, object]) -> str:
    """The condition and the game, such as `ε = 0.1, μ = 0.01, b = 5`."""
    settings = flattened(settings)
    keys = [*_KEYS_IN_HEADING, "mechanism", *parameters_in(settings.get("parameters"))]
    if {"generations", "learners"} <= set(settings):  # in `coevolve` they are part of the model
        keys += ["sweeps", "learners", "generations"]
    shown = {key: settings[key] for key in keys if key in settings}
    return describe(cast(dict[str, float | str], shown))


def heading(strategies: Iterable[str], settings: Mapping[str, object]) -> str:
    """A line with the strategies as they were read, if there are any, and one with the settings."""
    names = ", ".join(_as_read(text) for text in strategies)
    return f"{names}\n{condition_text(settings)}".strip()


def _as_read(typed: str) -> str:
    """Such as `staying (GBKK/CD)`, or `L7 = staying (GBKK/CD)` if the tables below say L7."""
    strategy = parse_strategy(typed)
    if typed == label_of(strategy) != name_or_code(strategy):
        return f"{typed} = {as_read(strategy)}"
    return as_read(strategy)
