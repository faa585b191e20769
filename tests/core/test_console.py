import os
import pty
import subprocess
from contextlib import suppress

import pandas as pd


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
