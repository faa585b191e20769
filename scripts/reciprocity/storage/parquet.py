"""The parquet files. No other module knows their format; docs/data.md describes the columns."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pyarrow as pa
import pyarrow.parquet as pq

from reciprocity.conditions import Condition
from reciprocity.errors import FileError
from reciprocity.storage.files import read_bytes, write_bytes
from reciprocity.strategies.table import ACT_ENTRIES, ASSESS_ENTRIES, Strategy

if TYPE_CHECKING:
    from pandas import DataFrame

FORMAT_VERSION = 1
ALPHA_COLUMNS = ("alpha_cg", "alpha_dg", "alpha_cb", "alpha_db")
BETA_COLUMNS = ("beta_g", "beta_b")
ASSESS_COLUMNS = tuple(f"assess_{entry}" for entry in ASSESS_ENTRIES)
ACT_COLUMNS = tuple(f"act_{entry}" for entry in ACT_ENTRIES)
RECIPIENT_COLUMNS = tuple(f"recipient_{entry}" for entry in ASSESS_ENTRIES)
_KEY = b"reciprocity"
_EQUILIBRIA = pa.schema(
    [(name, pa.string()) for name in ("strategy", "model", "kind")]
    + [(name, pa.float64()) for name in ("r", "a", "r_min", "r_max", "a_min", "a_max")]
    + [("stable", pa.bool_())]
)


def condition_columns(condition: Condition) -> dict[str, Any]:
    """A condition as it stands in a table: ψ is the text `observation`."""
    columns = asdict(condition) | {"psi": condition.observation}
    return {"observation" if name == "psi" else name: value for name, value in columns.items()}


CONDITION_COLUMNS = tuple(condition_columns(Condition()))


def write_table(
    path: Path,
    table: "pa.Table | DataFrame | Mapping[str, Any]",
    recipe: Mapping[str, Any],
    condition: Condition | None = None,
) -> None:
    """Write columns, with the condition in front and, in the metadata, how they were made."""
    table = pa.table(table)
    for index, (name, value) in enumerate(
        condition_columns(condition).items() if condition else ()
    ):
        table = table.add_column(index, name, pa.repeat(value, len(table)))
    about = json.dumps({"format_version": FORMAT_VERSION, **recipe}, sort_keys=True)
    sink = pa.BufferOutputStream()
    pq.write_table(table.replace_schema_metadata({_KEY: about}), sink, compression="zstd")
    write_bytes(path, sink.getvalue().to_pybytes())


def read_table(path: Path) -> tuple[pa.Table, dict[str, Any]]:
    """The columns, and what `write_table` recorded about them."""
    try:
        table = pq.ParquetFile(pa.BufferReader(read_bytes(path))).read(use_threads=False)
    except (pa.ArrowException, OSError) as error:
        raise FileError(
            f"{path} is damaged or is not a parquet file ({error}); "
            "`snakemake --cores all` computes a damaged result again"
        ) from None
    about = json.loads((table.schema.metadata or {}).get(_KEY, "{}"))
    if "format_version" not in about:
        raise FileError(f"{path} records no format version, so this workflow did not write it")
    if about["format_version"] > FORMAT_VERSION:
        raise FileError(
            f"{path} has format version {about['format_version']} and this release reads up to "
            f"{FORMAT_VERSION}; upgrade reciprocity to open it"
        )
    return table, about


def read_frame(*paths: Path) -> "DataFrame":
    """One or more files of a kind, which must come from the same code and settings."""
    return next(read_frames(paths, len(paths)))


def read_frames(paths: Sequence[Path], at_once: int) -> Iterator["DataFrame"]:
    """The same, a few files at a time."""
    tables, first = [], None
    for number, path in enumerate(paths, 1):
        table, about = read_table(path)
        about.get("parameters", {}).pop("condition", None)
        if about != (first := first or about):
            raise FileError(
                f"{path} and {paths[0]} come from different code or settings; "
                "`snakemake --cores all` brings them up to date"
            )
        tables.append(_with_later_settings(table))
        if len(tables) == at_once or number == len(paths):
            yield pa.concat_tables(tables).to_pandas(use_threads=False)
            tables = []


def _with_later_settings(table: pa.Table) -> pa.Table:
    """A file from before a setting was added has it switched off."""
    if "observation" in table.column_names and "start" in table.column_names:
        for name, default in condition_columns(Condition()).items():
            if name not in table.column_names:
                table = table.append_column(name, pa.repeat(default, len(table)))
    return table


def strategy_table(strategies: Sequence[Strategy], names: Sequence[str | None]) -> pa.Table:
    def numbers(strategy: Strategy) -> tuple[float | None, ...]:
        alpha, beta = strategy.alpha or (None,) * 4, strategy.beta or (None,) * 2
        return (*alpha, *beta, *strategy.assess, *strategy.act, *strategy.recipient_rule)

    texts = {
        "strategy": [strategy.code for strategy in strategies],
        "name": names,
        "action_rule": [strategy.action_rule for strategy in strategies],
    }
    labels = (*ALPHA_COLUMNS, *BETA_COLUMNS, *ASSESS_COLUMNS, *ACT_COLUMNS, *RECIPIENT_COLUMNS)
    values = zip(labels, zip(*map(numbers, strategies), strict=True), strict=True)
    return pa.table(
        {name: pa.array(column, pa.string()) for name, column in texts.items()}
        | {name: pa.array(column, pa.float64()) for name, column in values}
    )


def read_strategies(path: Path) -> list[Strategy]:
    return [
        Strategy.from_table(
            [row[c] for c in ASSESS_COLUMNS], [row[c] for c in ACT_COLUMNS]
        ).with_recipient_rule([row[c] for c in RECIPIENT_COLUMNS if c in row])
        for row in read_table(path)[0].to_pylist()
    ]


def equilibrium_table(found: Iterable[tuple[str, Strategy, Any]]) -> pa.Table:
    """From (model, strategy, Equilibrium)."""
    rows = []
    for model, strategy, state in found:
        spans = (*(state.r_span or (state.r,) * 2), *(state.a_span or (state.a,) * 2))
        values = (strategy.code, model, state.kind, state.r, state.a, *spans, state.stable)
        rows.append(dict(zip(_EQUILIBRIA.names, values, strict=True)))
    return pa.Table.from_pylist(rows, _EQUILIBRIA)
