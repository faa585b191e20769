import json
import os
import pty
import re
import subprocess
from contextlib import suppress

import pandas as pd
import pytest

from projects import COMPARISON, Project, run
from reciprocity.storage.files import checksum


def test_a_run_is_brief_and_ends_with_its_numbers_and_files(finished):
    output = (finished / "output.txt").read_text()
    share = pd.read_csv(finished / "results/tables/table1.csv")["within_0.01"][0]
    assert len(output.splitlines()) < 30
    for text in (output, finished.snakemake()):
        assert f"{share:.1f}% at ψ = 1" in text
        assert "results/explorer.html" in text
    log = min(finished.folder.glob(".snakemake/log/*"))
    assert str(log) in output
    assert log.read_text().count("rule simulate:") == 2


def test_a_dry_run_shows_what_would_run_and_why_with_its_notes_and_time(project):
    (project / "results/tables/notes.csv").unlink()
    with project.configured(seed=2, benefit=3) as edited:
        output = edited.snakemake("--dry-run")
    assert len(output.splitlines()) < 30
    assert len(re.findall(r"(?m)^simulate +2$", output)) == 1
    assert "simulate is out of date: it was made with other settings (seed)" in output
    assert "Not made yet: tabulate_notes." in output
    assert "note: These results do not depend on benefit" in output
    assert "Simulating and solving may take" in output
    assert ".parquet" not in output


def test_a_terminal_gets_a_progress_bar(project):
    ours, theirs = pty.openpty()
    command = project.command("results/config.yaml", "--force")
    subprocess.run(["stty", "cols", "80", "rows", "24"], stdin=theirs, check=True)
    subprocess.run(command, cwd=project.folder, stderr=theirs, check=True)
    os.close(theirs)
    shown = b""
    with suppress(OSError):
        while chunk := os.read(ours, 4096):
            shown += chunk
    os.close(ours)
    assert b"| 0/1 [" in shown


@pytest.mark.parametrize("options", [["--quiet", "all"], ["--no-hooks", "--verbose"]])
def test_what_is_printed_does_not_decide_what_is_removed(project, options):
    leftover = project / "results/figures/old.png"
    leftover.write_text("a figure of earlier settings")
    receipt = {"outputs": {"results/figures/old.png": checksum(leftover)}}
    (project / "results/provenance/figures/old.png.json").write_text(json.dumps(receipt))
    project.snakemake("--dry-run", *options)
    assert leftover.exists()
    elsewhere = ["--snakefile", project / "workflow/Snakefile", "--directory", project.folder]
    with project.configured() as edited:
        output = run(*edited.command(*elsewhere, *options), cwd=project.folder.parent).output
    assert not leftover.exists()
    assert "no longer make them:\n  results/figures/old.png" in output


@pytest.mark.parametrize(
    "encoding",
    [
        {"PYTHONIOENCODING": "cp1252"},
        {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"},
    ],
    ids=["cp1252", "ascii"],
)
def test_greek_letters_are_printed_and_logged_in_any_encoding(tmp_path, encoding):
    project = Project.fresh(tmp_path / "project", config=None)
    project.edit("scripts/core/compare.py", "    write_table(", '    print("ε")\n    write_table(')
    settings = ["--config", "preset=perret2021", "strategies=ALLC", "population=10"]
    options = {"env": os.environ | encoding, "errors": "replace"}
    output = project.snakemake(COMPARISON, *settings, **options)
    output += project.snakemake("--list", **options)
    assert "Traceback" not in output
    assert "ε" in (project / "results/logs/comparison.log").read_text("utf-8")
    log = min(project.folder.glob(".snakemake/log/*"))
    assert "ε" in log.read_text("utf-8")
