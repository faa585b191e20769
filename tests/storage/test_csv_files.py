"""A spreadsheet takes no text of ours for a formula, and we read back what we wrote."""

import pandas as pd

from commands import command
from reciprocity.storage.csv_files import read_own_csv
from reciprocity.storage.tables import save_table


def test_texts_are_marked_and_read_back_and_numbers_stay(tmp_path):
    texts = ["=1+1.csv", "+a", "@b", "'=c", "'d", "e=f", "-1,1,0,0/1,0"]
    table = pd.DataFrame({"=heading": texts, "r": -0.5})
    save_table(table, [tmp_path / "table.csv"])
    as_written = pd.read_csv(tmp_path / "table.csv")
    assert list(as_written["'=heading"]) == ["'=1+1.csv", "'+a", "'@b", "''=c", *texts[4:]]
    assert read_own_csv(tmp_path / "table.csv").to_dict() == table.to_dict()


def test_a_command_marks_the_name_of_a_start_file(tmp_path):
    (tmp_path / "=1+1.csv").write_text("1,0,1\n0,1,1\n1,1,1\n")
    options = ["--population", 3, "--start", "=1+1.csv", "--steps", 6, "--csv", "out.csv"]
    command("trace", "L7", *options, cwd=tmp_path)
    assert set(pd.read_csv(tmp_path / "out.csv").start) == {"'=1+1.csv"}
