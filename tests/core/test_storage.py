import json

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from projects import ROOT
from reciprocity.errors import FileError
from reciprocity.storage import parquet as storage
from reciprocity.strategies.parsing import parse_strategies
from reciprocity.studies.sharing.manifest import check_folder

VERSION_1 = ROOT / "tests/release/format_1"  # written by release 1.0.0; never regenerate these


def test_strategies_come_back_as_they_were(tmp_path):
    strategies = parse_strategies(["L2", "L7", "0.9,-0.8,0,0/1,0.1"])
    table = storage.strategy_table(strategies, [None] * 3)
    storage.write_table(tmp_path / "s.parquet", table, {})
    assert storage.read_strategies(tmp_path / "s.parquet") == strategies


@pytest.mark.parametrize("kept", [0, 0.5, 0.999])
def test_a_truncated_file_is_named(tmp_path, kept):
    path = tmp_path / "cut.parquet"
    storage.write_table(path, {"r": [0.5]}, {})
    path.write_bytes(path.read_bytes()[: int(kept * path.stat().st_size)])
    with pytest.raises(FileError, match=r"cut\.parquet is damaged"):
        storage.read_table(path)


@pytest.mark.parametrize(
    ("about", "message"), [({}, "no format version"), ({"format_version": 99}, "upgrade")]
)
def test_foreign_and_future_files_are_refused(tmp_path, about, message):
    table = pa.table({"r": [0.5]}, metadata={"reciprocity": json.dumps(about)})
    pq.write_table(table, tmp_path / "other.parquet")
    with pytest.raises(FileError, match=message):
        storage.read_table(tmp_path / "other.parquet")


def test_files_of_different_seeds_are_not_merged(tmp_path):
    for seed in (1, 2):
        storage.write_table(
            tmp_path / f"{seed}.parquet", {"r": [0.5]}, {"parameters": {"seed": seed}}
        )
    with pytest.raises(FileError, match="different code or settings"):
        storage.read_frame(*tmp_path.iterdir())


def test_files_and_archives_of_format_1_open_whole():
    files = sorted(VERSION_1.glob("*.parquet"))
    assert check_folder(VERSION_1) == len(files) == 5
    for path in files:
        table, about = storage.read_table(path)
        assert about["format_version"] == 1
        assert table.to_pandas().equals(pq.read_table(path).to_pandas())
    codes = [
        strategy.code for strategy in storage.read_strategies(VERSION_1 / "strategies.parquet")
    ]
    assert codes == storage.read_frame(VERSION_1 / "strategies.parquet").strategy.tolist()
