"""The parquet files. No other module knows their format; docs/data.md describes the columns."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pyarrow as pa
import pyarrow.parquet as pq

from reciprocity.conditions import Condition
from reciprocity.errors import FileError
from reciprocity.mechanisms.columns import as_columns
from reciprocity.mechanisms.definition import MechanismCondition
from reciprocity.storage.files import read_bytes, write_bytes
from reciprocity.strategies.table import ACT_ENTRIES, ASSESS_ENTRIES, Strategy
from reciprocity.strategies.traits import split_traits

if TYPE_CHECKING:
    from pandas import DataFrame

    from reciprocity.models.ar.equilibria import Equilibrium

FORMAT_VERSION = 1
ALPHA_COLUMNS = ("alpha_cg", "alpha_dg", "alpha_cb", "alpha_db")
BETA_COLUMNS = ("beta_g", "beta_b")
ASSESS_COLUMNS = tuple(f"assess_{entry}" for entry in ASSESS_ENTRIES)
ACT_COLUMNS = tuple(f"act_{entry}" for entry in ACT_ENTRIES)
RECIPIENT_COLUMNS = tuple(f"recipient_{entry}" for entry in ASSESS_ENTRIES)
_METADATA_KEY = b"reciprocity"  # under which a file records its format version and its recipe
_STRATEGY_SCHEMA = pa.schema(
    [(name, pa.string()) for name in ("strategy", "name", "action_rule")]
    + [(name, pa.float64()) for name in ALPHA_COLUMNS + BETA_COLUMNS]
    + [(name, pa.float64()) for name in ASSESS_COLUMNS + ACT_COLUMNS + RECIPIENT_COLUMNS]
)
_EQUILIBRIUM_SCHEMA = pa.schema(
    [(name, pa.string()) for name in ("strategy", "model", "kind")]
    + [(name, pa.float64()) for name in ("r", "a", "r_min", "r_max", "a_min", "a_max")]
    + [("stable", pa.bool_())]
)


def condition_columns(condition: Condition) -> dict[str, Any]:
    """A condition's value for each column. ψ may be a word, so it is the text `observation`."""
    columns = {}
    for name, value in condition.built_in_settings.items():
        if name == "psi":
            columns["observation"] = condition.observation
        else:
            columns[name] = value
    if isinstance(condition, MechanismCondition):
        columns |= as_columns(condition.mechanism.name, dict(condition.parameters))
    return columns


CONDITION_COLUMNS = tuple(condition_columns(Condition()))


def write_table(
    path: Path,
    table: "pa.Table | DataFrame | Mapping[str, Any]",
    recipe: Mapping[str, Any],
    condition: Condition | None = None,
) -> None:
    """Write a table, and store in its metadata the recipe by which it was made.

    The settings of `condition` become the first columns, and are the same in every row.
    """
    table = pa.table(table)
    if condition:
        for position, (name, value) in enumerate(condition_columns(condition).items()):
            table = table.add_column(position, name, pa.repeat(value, len(table)))
    metadata = json.dumps({"format_version": FORMAT_VERSION, **recipe}, sort_keys=True)
    table = table.replace_schema_metadata({_METADATA_KEY: metadata})
    buffer = pa.BufferOutputStream()
    pq.write_table(table, buffer, compression="zstd")
    write_bytes(path, buffer.getvalue().to_pybytes())


def read_table(path: Path) -> tuple[pa.Table, dict[str, Any]]:
    """Return a file's table, and its metadata: the format version and the recipe."""
    content = read_bytes(path)
    try:
        table = pq.ParquetFile(pa.BufferReader(content)).read(use_threads=False)
    except (pa.ArrowException, OSError) as error:
        raise FileError(
            f"{path} is damaged or is not a parquet file ({error}); "
            "`snakemake --cores all` computes a damaged result again"
        ) from None
    all_metadata = table.schema.metadata or {}
    metadata = json.loads(all_metadata.get(_METADATA_KEY, "{}"))
    if "format_version" not in metadata:
        raise FileError(f"{path} records no format version, so this workflow did not write it")
    if metadata["format_version"] > FORMAT_VERSION:
        raise FileError(
            f"{path} has format version {metadata['format_version']} "
            f"and this release reads up to {FORMAT_VERSION}; upgrade reciprocity to open it"
        )
    return table, metadata


def read_frame(*paths: Path) -> "DataFrame":
    """Join the rows of one or more files, which must come from the same code and settings."""
    return next(read_frames(paths, at_once=len(paths)))


def read_frames(paths: Sequence[Path], at_once: int) -> Iterator["DataFrame"]:
    """Yield the rows of the files, with `at_once` files in each frame, to save memory.

    The files may differ in their condition, but must otherwise have the same recipe.
    """
    first_metadata = None
    batch = []
    for files_read, path in enumerate(paths, start=1):
        table, metadata = read_table(path)
        metadata.get("parameters", {}).pop("condition", None)
        if first_metadata is None:
            first_metadata = metadata
        if metadata != first_metadata:
            raise FileError(
                f"{path} and {paths[0]} come from different code or settings; "
                "`snakemake --cores all` brings them up to date"
            )
        batch.append(_with_missing_settings(table))
        if len(batch) == at_once or files_read == len(paths):
            yield pa.concat_tables(batch).to_pandas(use_threads=False)
            batch = []


def _with_missing_settings(table: pa.Table) -> pa.Table:
    """Give an older file a column for each setting that was added since, switched off."""
    holds_a_condition = "observation" in table.column_names and "start" in table.column_names
    if not holds_a_condition:
        return table
    for name, default in condition_columns(Condition()).items():
        if name not in table.column_names:
            table = table.append_column(name, pa.repeat(default, len(table)))
    return table


def strategy_table(strategies: Sequence[Strategy], names: Sequence[str | None]) -> pa.Table:
    """A table with a row for each strategy. α and β are empty where the strategy has none."""
    rows = []
    for strategy, name in zip(strategies, names, strict=True):
        row: dict[str, str | float | None] = {
            "strategy": strategy.code,
            "name": name,
            "action_rule": strategy.action_rule,
        }
        if strategy.alpha:
            row.update(zip(ALPHA_COLUMNS, strategy.alpha, strict=True))
        if strategy.beta:
            row.update(zip(BETA_COLUMNS, strategy.beta, strict=True))
        row.update(zip(ASSESS_COLUMNS, strategy.assess, strict=True))
        row.update(zip(ACT_COLUMNS, strategy.act, strict=True))
        row.update(zip(RECIPIENT_COLUMNS, strategy.recipient_rule, strict=True))
        rows.append(row)
    return pa.Table.from_pylist(rows, _STRATEGY_SCHEMA)


def read_strategies(path: Path) -> list[Strategy]:
    """Read the strategies of a file that holds a `strategy_table`."""
    table, _ = read_table(path)
    strategies = []
    for row in table.to_pylist():
        assess = [row[column] for column in ASSESS_COLUMNS]
        act = [row[column] for column in ACT_COLUMNS]
        # Older files have no columns for the recipient.
        recipient = [row[column] for column in RECIPIENT_COLUMNS if column in row]
        rules = Strategy.from_table(assess, act).with_recipient_rule(recipient)
        strategies.append(rules.with_traits(split_traits(row["strategy"])[1]))
    return strategies


def equilibrium_table(equilibria: Iterable[tuple[str, Strategy, "Equilibrium"]]) -> pa.Table:
    """A table with a row for each (model, strategy, equilibrium).

    A line or region of equilibria spans from r_min to r_max. For a point, both are its r.
    """
    rows = []
    for model, strategy, equilibrium in equilibria:
        r_min, r_max = equilibrium.r_span or (equilibrium.r, equilibrium.r)
        a_min, a_max = equilibrium.a_span or (equilibrium.a, equilibrium.a)
        row = {
            "strategy": strategy.code,
            "model": model,
            "kind": equilibrium.kind,
            "r": equilibrium.r,
            "a": equilibrium.a,
            "r_min": r_min,
            "r_max": r_max,
            "a_min": a_min,
            "a_max": a_max,
            "stable": equilibrium.stable,
        }
        rows.append(row)
    return pa.Table.from_pylist(rows, _EQUILIBRIUM_SCHEMA)


def load_libraries() -> None:
    """Load what pyarrow leaves until first use, for jobs that share their start-up.

    It imports pandas, where that is installed, when it builds its first array.
    """
    pa.array([0])
