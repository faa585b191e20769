"""What the commands write to terminals, to files, and in other encodings."""

import io
import os
import pty
import signal
import subprocess
import sys
import termios
import warnings

import pytest

import reciprocity as api
from commands import command_in_subprocess
from projects import PYTHON
from reciprocity.cli import output
from reciprocity.cli.output import spelt_out
from reciprocity.errors import LongWork
from reciprocity.questions import asking


@pytest.mark.slow
@pytest.mark.parametrize(
    ("encoding", "arguments", "expected"),
    [
        ("cp1252", ["--help"], "alpha/beta"),
        ("cp1252", ["predict", "L7"], "epsilon = 0.1, mu = 0.01, psi = 1"),
        ("latin-1", ["predict", "1,1/1,0"], "alpha has 2 entries"),
        ("cp437", ["sweep", "--help"], "--epsilon P,..."),
        ("utf-8", ["predict", "L7"], "ε = 0.1"),
    ],
)
def test_symbols_that_an_encoding_lacks_are_spelt_out(encoding, arguments, expected):
    done = command_in_subprocess(
        *arguments,
        ok="entries" not in expected,
        env=os.environ | {"PYTHONIOENCODING": encoding},
        encoding=encoding,
    )
    assert expected in done.output


def test_any_character_can_be_spelt():
    assert [spelt_out(x) for x in "Δ≤₃北\udcff"] == ["Delta", "<=", "3", "\\u5317", "\\udcff"]


class Terminal(io.StringIO):
    def isatty(self):
        return True

    def lines_shown(self):
        """A carriage return makes what follows overwrite the line."""
        lines = []
        for written in self.getvalue().split("\n"):
            shown = ""
            for part in written.split("\r"):
                shown = part + shown[len(part) :]
            lines.append(shown.rstrip())
        return lines


@pytest.mark.parametrize("delay", [0, 60])
def test_a_note_gets_a_line_of_its_own_and_the_bar_leaves_nothing(monkeypatch, delay):
    monkeypatch.setattr(sys, "stderr", Terminal())
    monkeypatch.setattr(asking, "_DELAY", delay)
    with warnings.catch_warnings(), asking.progress_bar(True, simulates=False) as bar:
        output.take_over_warnings()
        bar(1)
        warnings.warn("This may take long.", LongWork, stacklevel=1)
    assert "solving" in sys.stderr.getvalue()
    assert sys.stderr.lines_shown() == ["note: This may take long.", ""]


def test_no_bar_is_drawn_into_a_file(monkeypatch, capsys):
    monkeypatch.setattr(asking, "_DELAY", 0)
    api.simulate("L7", population=10, progress=True)
    assert "\r" not in capsys.readouterr().err


@pytest.mark.slow
def test_long_work_shows_progress_and_ends_cleanly_on_ctrl_c():
    command = [
        PYTHON,
        "-m",
        "reciprocity",
        "simulate",
        "L7",
        "--protocol",
        "paper",
        "--segment-steps",
        "1e10",
    ]
    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=terminal) as process:
        os.close(terminal)
        shown = b""
        try:
            while b"simulating" not in shown:
                shown += os.read(screen, 1000)
            process.send_signal(signal.SIGINT)
            while b"Interrupted." not in shown:
                shown += os.read(screen, 1000)
            assert (process.wait(30), process.stdout.read()) == (130, b"")
        finally:
            process.kill()
            os.close(screen)
    assert b"Traceback" not in shown
