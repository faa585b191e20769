"""The compile cache can be damaged or missing without harm."""

import os
import re

import pytest

from commands import command, command_in_subprocess
from projects import ROOT
from reciprocity.simulation.compiler import compiled_sources

CALL = ("simulate", "L7", "--population", "10", "--json")


@pytest.mark.slow
@pytest.mark.long
def test_truncated_files_are_a_miss_and_are_replaced(tmp_path):
    env = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    first = command_in_subprocess(*CALL, env=env)
    assert first.stderr.count("compiling") == 1, "the user is told once why nothing happens"
    expected, files = first.stdout, sorted(tmp_path.rglob("*.nb?"))
    assert len(files) >= 8
    for number, path in enumerate(files):  # an index or its data, empty or cut in half
        if number % 4 in (0, 3):
            path.write_bytes(path.read_bytes()[: number % 3 * path.stat().st_size // 4])
    assert command_in_subprocess(*CALL, env=env).stdout == expected
    assert (
        "data saved"
        not in command_in_subprocess(*CALL, env=env | {"NUMBA_DEBUG_CACHE": "1"}).stdout
    )


@pytest.mark.slow
@pytest.mark.long
def test_an_unwritable_cache_leaves_nothing_behind(tmp_path):
    (tmp_path / "file").touch()
    env = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "file/cache"), "TMPDIR": str(tmp_path)}
    assert command_in_subprocess(*CALL, env=env).stdout == command(*CALL).stdout
    assert [path.name for path in tmp_path.iterdir()] == ["file"]


@pytest.mark.slow
def test_without_the_compiler_simulations_say_so_and_models_work():
    env = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    assert command_in_subprocess(*CALL, env=env, ok=False).stderr.startswith(
        "error: NUMBA_DISABLE_JIT is set"
    )
    assert "0.7" in command_in_subprocess("predict", "L7", env=env).stdout


def test_the_cache_is_keyed_by_all_compiled_code_and_not_by_the_literal_simulator():
    library = ROOT / "scripts/reciprocity"
    compiling = {
        path
        for path in library.rglob("*.py")
        if re.search(r"(?m)^@(kernel|inline|intrinsic)", path.read_text())
    }
    assert library / "simulation/paper_protocol.py" in compiling
    assert compiling <= set(compiled_sources())
    assert library / "simulation/literal.py" not in compiled_sources()
