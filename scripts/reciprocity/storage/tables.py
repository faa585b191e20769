"""Tables as CSV for programs, and as Markdown and LaTeX for readers."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields
from pathlib import Path

from pandas import DataFrame, isna
from pandas.api.types import is_float_dtype
from tabulate import tabulate

from reciprocity.conditions import Condition, describe, number_text
from reciprocity.measures.ties import without_noise
from reciprocity.mechanisms.columns import mechanism_settings
from reciprocity.storage.csv_files import write_csv
from reciprocity.storage.files import write_text

# Heading and number format of the columns that several tables share.
COLUMNS = {
    "observation": ("ψ", ""),
    "epsilon": ("ε", "g"),
    "mu": ("μ", "g"),
    "population": ("N", "d"),
    "median": ("median Δ", ".4f"),
    "within_0.005": ("within 0.005 and the noise (%)", ".1f"),
    "within_0.01": ("Δ < 0.01 (%)", ".1f"),
    "within_0.05": ("Δ < 0.05 (%)", ".1f"),
    "ar_better": ("A-R better (%)", ".1f"),
    "ar_worse": ("A-R worse (%)", ".1f"),
    "range_low": ("range from", "z.3f"),
    "range_high": ("range to", "z.3f"),
    "off": ("off by over 0.05", "d"),
    "off_noted": ("of those, noted (%)", ".1f"),
    "near": ("within 0.01", "d"),
    "near_noted": ("of these, noted (%)", ".1f"),
    "theirs": ("theirs", ".6g"),
    "ours": ("ours", ".6g"),
    "our_se": ("our standard error", ".2g"),
    "tolerance": ("tolerance", ".2g"),
    "covered": ("covered (%)", ".1f"),
    "alpha": ("α", ""),
    "beta": ("β", ""),
    "mirror_alpha": ("mirror α", ""),
    "mirror_beta": ("mirror β", ""),
}
_DEFAULT_FLOAT_FORMAT = "z.3f"  # "z" writes a number that rounds to −0.000 as 0.000
_CSV_FLOAT_FORMAT = ".6g"
# The built-in settings that take numbers. A table may use a switch's name for a column of results.
_NUMERIC_SETTINGS = (
    *(field.name for field in fields(Condition) if not isinstance(field.default, bool | str)),
    "benefit",
    "cost",
    "selection",
)
_TO_LATEX = str.maketrans(
    {
        "%": r"\%",
        "_": r"\_",
        "&": r"\&",
        "<": "$<$",
        ">": "$>$",
        "−": "$-$",
        "Δ": r"$\Delta$",
        "ψ": r"$\psi$",
        "α": r"$\alpha$",
        "β": r"$\beta$",
        "ε": r"$\epsilon$",
        "μ": r"$\mu$",
    }
)


def readable(table: DataFrame, beside: Mapping[str, Iterable[str]] | None = None) -> DataFrame:
    """Turn a table into rounded text, under headings for readers.

    `beside` maps a column to a second text for each row, which is put in brackets after the value.
    """
    shown = {}
    setting_columns = _setting_columns(table)
    for column in table:
        heading, number_format = COLUMNS.get(column, (column.replace("_", " "), ""))
        text_of = _setting_text if column in setting_columns else _cell_text
        cells = [text_of(value, number_format) for value in table[column]]
        if beside and column in beside:
            pairs = zip(cells, beside[column], strict=True)
            cells = [f"{cell} ({second_text})" for cell, second_text in pairs]
        shown[heading] = cells
    return DataFrame(shown)


def denoised(table: DataFrame, exact: Sequence[str] = ()) -> DataFrame:
    """The table without the digits of its results that are rounding, such as a value of 3e-17.

    Settings and the columns named in `exact` stay as they are.
    """
    kept = {*exact, *_setting_columns(table)}
    results = [name for name in table if name not in kept and is_float_dtype(table[name])]
    return table.assign(**{name: without_noise(table[name]) for name in results})


def _cell_text(value: object, number_format: str) -> str:
    if isna(value):
        return "n/a"
    if not number_format and isinstance(value, float):
        return format(value, _DEFAULT_FLOAT_FORMAT)
    return format(value, number_format)


def _setting_columns(table: DataFrame) -> list[str]:
    """The columns that hold the numbers of a setting, or of a mechanism's parameter."""
    names = [*_NUMERIC_SETTINGS, *mechanism_settings(table)]
    return [name for name in names if name in table and is_float_dtype(table[name])]


def _setting_text(value: float, number_format: str) -> str:
    """A setting gets more digits than its format has, if it would otherwise be rounded."""
    text = _cell_text(value, number_format)
    return text if isna(value) or float(text) == value else number_text(value)


def _save_csv(path: Path, table: DataFrame) -> None:
    """Write a table as CSV, with results rounded to six digits and settings exact."""
    settings = {
        column: table[column].map(
            lambda value: _setting_text(value, _CSV_FLOAT_FORMAT), na_action="ignore"
        )
        for column in _setting_columns(table)
    }
    write_csv(path, table.assign(**settings), float_format=f"%{_CSV_FLOAT_FORMAT}")


def markdown(shown: DataFrame) -> str:
    """Write a table of texts in GitHub's Markdown."""
    rows = [[cell.replace("|", r"\|") for cell in row] for row in shown.to_numpy()]
    return tabulate(rows, headers=list(shown), tablefmt="github", disable_numparse=True) + "\n"


def latex(shown: DataFrame) -> str:
    """Write a table of texts in LaTeX. The document needs the package booktabs."""
    alignment = "l" + "r" * (len(shown.columns) - 1)  # the first column left, the others right
    lines = [
        r"\begin{tabular}{" + alignment + "}",
        r"\toprule",
        _latex_row(shown.columns),
        r"\midrule",
        *(_latex_row(row) for row in shown.to_numpy()),
        r"\bottomrule",
        r"\end{tabular}",
    ]
    return "\n".join(lines) + "\n"


def _latex_row(cells: Iterable[str]) -> str:
    return " & ".join(cell.translate(_TO_LATEX) for cell in cells) + r" \\"


def save_table(
    table: DataFrame,
    paths: Iterable[Path],
    shown: DataFrame | None = None,
    note: str = "",
    settings: Sequence[str] = (),
) -> None:
    """Write a table to each path, as CSV, Markdown or LaTeX according to the path's suffix.

    The CSV holds `table` itself. The other two hold `note` and then `shown`, which by default is
    `readable(table)`. `settings` names columns. Any of them that is the same in every row is
    stated in the note, and left out of that default.
    """
    fixed = {key: table[key].iloc[0] for key in settings if table[key].nunique() == 1}
    if fixed:
        note += f" At {describe(fixed)}."
    for path in paths:
        if path.suffix == ".csv":
            _save_csv(path, table)
            continue
        if shown is None:
            shown = readable(table.drop(columns=list(fixed)))
        if path.suffix == ".md":
            paragraph = f"{note}\n\n".lstrip()  # empty if there is no note
            write_text(path, paragraph + markdown(shown))
        else:
            comment = "".join(f"% {line}\n" for line in note.splitlines())
            write_text(path, comment + latex(shown))
