"""Several cores give the values of one, and stop when they are told to."""

import os
import signal
import subprocess
import time
from pathlib import Path

import pandas as pd
import pytest

import reciprocity
from projects import PYTHON
from reciprocity import workers

SHORT = {"population": 20, "sweeps": 100, "burn_in": 5}
CALLS = {
    "paper": lambda **x: reciprocity.sweep(["staying", "SJ", "IS"], population=20, **x),
    "converged": lambda **x: reciprocity.sweep(
        ["SS", "IS"], population=20, protocol="converged", standard_error=0.004, **x
    ),
    "conditions": lambda **x: reciprocity.sweep("SS", epsilon="0:0.24:0.02", population=9, **x),
    "compete": lambda **x: reciprocity.compete({"L1": 12, "ALLD": 8}, **SHORT, **x).to_frame(),
    "invade": lambda **x: reciprocity.invade("SS", "ALLC", **SHORT, **x).to_frame(),
    "evolve": lambda **x: reciprocity.evolve(["L1", "ALLC", "ALLD"], **SHORT, **x).to_frame(),
    "model": lambda **x: reciprocity.evolve(
        ["SS", "SJ"], model="infinite", population=20, **x
    ).to_frame(),
    "search": lambda **x: reciprocity.search(public=True, **x).to_frame(),
}


@pytest.mark.filterwarnings("ignore::reciprocity.ReciprocityWarning")
@pytest.mark.parametrize("forks", [True, False])
@pytest.mark.parametrize("call", CALLS)
def test_no_value_depends_on_the_count(call, forks, monkeypatch):
    monkeypatch.setattr(workers, "WORTH_IT", 0)
    if not forks:
        monkeypatch.setattr(workers, "can_fork", lambda: False)
    pd.testing.assert_frame_equal(CALLS[call](threads=1), CALLS[call](threads=3), check_exact=True)


@pytest.mark.skipif(not workers.can_fork(), reason="workers are threads here")
def test_work_is_shared_and_errors_come_back():
    def where(item):
        time.sleep(0.05)
        return 1 / item, os.getpid(), workers.cores_in_use()

    with workers.using(2):
        values, places, counts = zip(*workers.in_order(where, [1, 2, 4, 5], 9), strict=True)
        with pytest.raises(ZeroDivisionError):
            workers.in_order(where, [1, 0], 9)
    assert (values, set(counts)) == ((1, 0.5, 0.25, 0.2), {1})
    assert len(set(places) - {os.getpid()}) == 2


@pytest.mark.parametrize("count", [0, 1.5, "many"])
def test_a_bad_count_is_named(count):
    with pytest.raises(reciprocity.InputError, match="threads"):
        reciprocity.simulate("SS", threads=count)


@pytest.mark.skipif(not workers.can_fork(), reason="workers are threads here")
@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_no_worker_outlives_the_command(how):
    command = [
        PYTHON,
        *["-m", "reciprocity", "compete", "SS:90", "--sweeps", "10000000", "--threads", "2"],
    ]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        children = Path(f"/proc/{process.pid}/task/{process.pid}/children")
        while len(children.read_text().split()) < 2:
            assert process.poll() is None
            time.sleep(0.05)
        process.send_signal(how)
        assert process.communicate(timeout=60)[0] == b""  # ends when all have closed the pipes
