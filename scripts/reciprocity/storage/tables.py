"""Tables as CSV for programs, and as Markdown and LaTeX for readers."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from pandas import DataFrame, isna
from tabulate import tabulate

from reciprocity.conditions import describe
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
_LATEX = str.maketrans(
    {"%": r"\%", "_": r"\_", "&": r"\&", "<": "$<$", ">": "$>$", "Δ": r"$\Delta$", "ψ": r"$\psi$"}
    | {"α": r"$\alpha$", "β": r"$\beta$", "ε": r"$\epsilon$", "μ": r"$\mu$", "−": "$-$"}
)


def readable(table: DataFrame, beside: Mapping[str, Iterable[str]] | None = None) -> DataFrame:
    """Rounded text under headings. `beside` puts a second value in brackets behind a column's."""

    def cell(value: object, style: str) -> str:
        if isna(value):
            return "n/a"
        return format(value, style or ("z.3f" if isinstance(value, float) else ""))

    shown = {}
    for column in table:
        heading, style = COLUMNS.get(column, (column.replace("_", " "), ""))
        cells = [cell(value, style) for value in table[column]]
        if beside and column in beside:
            cells = [f"{ours} ({other})" for ours, other in zip(cells, beside[column], strict=True)]
        shown[heading] = cells
    return DataFrame(shown)


def markdown(shown: DataFrame) -> str:
    rows = [[cell.replace("|", r"\|") for cell in row] for row in shown.to_numpy()]
    return tabulate(rows, list(shown), "github", disable_numparse=True) + "\n"


def latex(shown: DataFrame) -> str:
    """Needs the package booktabs."""
    heading, *rows = (
        " & ".join(cell.translate(_LATEX) for cell in row) + r" \\"
        for row in [list(shown), *shown.to_numpy()]
    )
    begin = rf"\begin{{tabular}}{{l{'r' * (shown.shape[1] - 1)}}}"
    return "\n".join(
        [begin, r"\toprule", heading, r"\midrule", *rows, r"\bottomrule", r"\end{tabular}", ""]
    )


def save_table(
    table: DataFrame,
    paths: Iterable[Path],
    shown: DataFrame | None = None,
    note: str = "",
    settings: Sequence[str] = (),
) -> None:
    """Write the format that each path's suffix names, with a note above the readable ones.

    Those of the columns `settings` that have one value move into that note.
    """
    if fixed := {key: table[key].iloc[0] for key in settings if table[key].nunique() == 1}:
        note += f" At {describe(fixed)}."
    for path in paths:
        if path.suffix == ".csv":
            write_text(path, table.to_csv(index=False, float_format="%.6g", lineterminator="\n"))
            continue
        shown = readable(table.drop(columns=list(fixed))) if shown is None else shown
        if path.suffix == ".md":
            write_text(path, f"{note}\n\n".lstrip() + markdown(shown))
        else:
            write_text(path, "".join(f"% {line}\n" for line in note.splitlines()) + latex(shown))
