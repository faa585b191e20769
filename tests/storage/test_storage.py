import json
import re

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from projects import ROOT
from reciprocity import Equilibrium
from reciprocity.conditions import Condition
from reciprocity.errors import FileError
from reciprocity.storage import parquet as storage
from reciprocity.storage.tables import readable, save_table
from reciprocity.strategies.parsing import parse_strategies
from reciprocity.studies.sharing.manifest import check_folder

VERSION_1 = ROOT / "tests/release/format_1"  # written by release 1.0.0; never regenerate these


def test_strategies_come_back_as_they_were(tmp_path):
    strategies = parse_strategies(["L2", "L7", "0.9,-0.8,0,0/1,0.1", "GBBG/CD/GGGBGBGB"])
    table = storage.strategy_table(strategies, [None] * 4)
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
    ("about", "message"),
    [({}, "no format version"), ({"format_version": storage.FORMAT_VERSION + 1}, "upgrade")],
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


def test_equilibria_keep_their_spans_and_their_condition(tmp_path):
    line = Equilibrium(0.3, 0.7, False, "line", r_span=(0.1, 0.4), a_span=(0.6, 0.9))
    (staying,) = parse_strategies(["L7"])
    table = storage.equilibrium_table(
        [("ar", staying, line), ("r", staying, Equilibrium(0.2, 0.8, True))]
    )
    storage.write_table(
        tmp_path / "e.parquet", table, {"code": "x"}, Condition(psi="single", gossip=0.5)
    )
    frame = storage.read_frame(tmp_path / "e.parquet")
    spans = frame[["r", "a", "r_min", "r_max", "a_min", "a_max"]].to_numpy().tolist()
    assert spans == [[0.3, 0.7, 0.1, 0.4, 0.6, 0.9], [0.2, 0.8, 0.2, 0.2, 0.8, 0.8]]
    first = frame[["observation", "gossip", "strategy", "model", "kind", "stable"]].iloc[0].tolist()
    assert first == ["single", 0.5, "1,-1,0,0/1,0", "ar", "line", False]
    assert storage.read_table(tmp_path / "e.parquet")[1] == {"format_version": 1, "code": "x"}


def test_conditions_of_one_study_are_merged(tmp_path):
    for mu in (1, 2):
        storage.write_table(
            tmp_path / f"{mu}.parquet", {"r": [mu]}, {"parameters": {"condition": mu}}
        )
    assert storage.read_frame(*sorted(tmp_path.iterdir())).r.tolist() == [1, 2]


def test_a_table_in_each_format(tmp_path):
    table = pd.DataFrame(
        {"my_name": ["a|b", None], "r": [1 / 3, -1e-9], "median": 0.25, "mu": 0.01}
    )
    paths = [tmp_path / f"t.{suffix}" for suffix in ("csv", "md", "tex")]
    save_table(table, paths, note="Why.", settings=["mu"])
    csv, page, tex = (path.read_text() for path in paths)
    assert csv == "my_name,r,median,mu\na|b,0.333333,0.25,0.01\n,-1e-09,0.25,0.01\n"
    note, _, heading, _, *rows = re.sub(" +", " ", page).splitlines()
    assert (note, heading) == ("Why. At μ = 0.01.", "| my name | r | median Δ |")
    assert rows == [r"| a\|b | 0.333 | 0.2500 |", "| n/a | 0.000 | 0.2500 |"]
    assert tex.splitlines() == [
        *("% Why. At μ = 0.01.", r"\begin{tabular}{lrr}", r"\toprule"),
        *(r"my name & r & median $\Delta$ \\", r"\midrule", r"a|b & 0.333 & 0.2500 \\"),
        *(r"n/a & 0.000 & 0.2500 \\", r"\bottomrule", r"\end{tabular}"),
    ]
    assert readable(table, {"r": ["x", "y"]}).r.tolist() == ["0.333 (x)", "0.000 (y)"]


def test_files_come_a_few_at_a_time_and_older_ones_have_later_settings_off(tmp_path):
    paths = [tmp_path / f"{number}.parquet" for number in range(5)]
    for number, path in enumerate(paths):
        storage.write_table(path, {"observation": ["1"], "start": ["good"], "r": [number]}, {})
    frames = list(storage.read_frames(paths, 2))
    assert [frame.r.tolist() for frame in frames] == [[0, 1], [2, 3], [4]]
    assert frames[2].loc[0, ["start", "scores", "public"]].tolist() == ["good", 0, False]


def test_tables_round_results_but_no_setting_or_parameter(tmp_path):
    close = [0.1, 0.10000001]
    settings = dict.fromkeys(["epsilon", "execution_error", "benefit", "rate"], close)
    results = {"r": 1 / 3, "public": 2 / 3}  # the table of effects has a result of that name
    table = pd.DataFrame({"mechanism": "mine", "parameters": "rate", **settings, **results})
    save_table(table, [tmp_path / "cases.csv"])
    assert (tmp_path / "cases.csv").read_text().splitlines()[1:] == [
        "mine,rate,0.1,0.1,0.1,0.1,0.333333,0.666667",
        "mine,rate,0.10000001,0.10000001,0.10000001,0.10000001,0.333333,0.666667",
    ]
    assert readable(table).iloc[1, 2:].tolist() == [*["0.10000001"] * 4, "0.333", "0.667"]
