"""A step that runs, but may not do what its author meant, gets a note that names the cause."""

import re
import signal
import subprocess
from pathlib import Path

import pytest

import reciprocity
from own_steps import saved_step, short_trace
from projects import PYTHON, ROOT

OWN_JUDGING = "world.image[recipient, donor] = helped != (random.random() < {error})"
MEMORY = (
    "def setup(world, random):\n    return dict(epsilon=np.full(1, 0.1), count=np.zeros(1, int))"
)


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def notes_on(file, **settings):
    return " ".join(short_trace(file, **settings).attrs["notes"])


@pytest.mark.parametrize(
    ("error", "is_read"),
    [
        ("epsilon", False),
        ("world.memory.epsilon[0]", False),
        ("(memory := world.memory, memory.epsilon[0])[1]", False),
        ("world.epsilon", True),
        ("error_of(world)", True),
        ("(world.epsilon if world.step > 10**9 else 0)", True),
    ],
)
def test_a_setting_counts_as_read_only_if_it_comes_from_the_world(error, is_read):
    top = f"epsilon = 0.1\ndef error_of(w):\n    return w.epsilon\n{MEMORY}"
    body = OWN_JUDGING.format(error=error)
    file = saved_step(body, top, setup=True, observes=False, compiled=False)
    notes = notes_on(file, epsilon=0.4, mu=0)
    assert ("never uses epsilon" not in notes) == is_read
    assert "never reads the strategies' norms" in notes


def test_a_name_in_the_memory_does_not_pass_for_a_building_block():
    top = "def setup(world, random):\n    return dict(observe=np.zeros(1))"
    file = saved_step(
        "world.memory.observe[0] = 1", top, setup=True, observes=False, compiled=False
    )
    assert "never uses psi, so that setting has no effect" in notes_on(file, psi=0.5)


@pytest.mark.parametrize(
    ("body", "in_setup", "is_used"),
    [
        ("pass", "pass", False),
        ("pass", "assert rate >= 0", False),
        ("pass", "world.image[:] = rate > 0", True),
        ("pass", "return dict(rate=np.array([rate]))", True),
        ("rate = 0.3\nhelped = rate > 0", "pass", False),
        ("if helped:\n    rate = 0.3\nhelped = rate > 0", "pass", True),
        ("helped = any([rate > 0 for _ in range(1)])", "pass", True),
    ],
)
def test_an_unused_parameter_gets_a_note(body, in_setup, is_used):
    top = f"def setup(world, random, rate):\n    {in_setup}"
    file = saved_step(body, top, setup=True, parameters="rate=0.5", compiled=False)
    assert ("never uses the value of its parameter rate" not in notes_on(file)) == is_used


@pytest.mark.parametrize("parameters", ["R=1", "k=1, K=2", "Mu=0.1"])
def test_a_parameter_that_differs_from_a_column_only_in_case_gets_a_note(parameters):
    file = saved_step("pass", parameters=parameters, compiled=False)
    assert "only in case" in notes_on(file)


@pytest.mark.parametrize(
    ("line", "what"),
    [
        ("world.image[recipient, donor] = -1", "-1 into an array of booleans"),
        ("world.image[recipient][donor] = 0.1", "0.1 into an array of booleans"),
        ("world.image[:, donor] = np.full(world.population, -1)", "-1 into an array of booleans"),
        ("world.memory.count[0] += 0.5", "0.5 into an array of whole numbers, where it becomes 0"),
        ("world.image[recipient, donor] = 1", None),
        ("world.memory.count[0] += world.image.sum() / 1", None),
    ],
)
def test_a_value_that_an_array_cannot_hold_gets_a_note(line, what):
    file = saved_step(line, MEMORY, setup=True, compiled=False)
    number = Path(file).read_text().splitlines().index(f"    {line}") + 1
    notes = notes_on(file)
    assert notes.startswith(f"mine.py, line {number} writes {what}") if what else not notes


@pytest.mark.slow
def test_a_compiled_step_gets_the_same_notes():
    body = "world.image[recipient, donor] = -1 if random.random() < epsilon else 0"
    notes = notes_on(saved_step(body, "epsilon = 0.1", observes=False), epsilon=0.4, mu=0)
    assert "never uses epsilon" in notes
    assert "writes -1" in notes


@pytest.mark.slow
@pytest.mark.parametrize(
    ("body", "difference"),
    [
        ("helped = 2**-k > 0 if world.step >= 555 else helped", "555, where they return"),
        (
            "world.image[:, 0] = True\nimage = world.image\n"
            "world.memory.count[0] = image[1, 0] + image[2, 0] + image[3, 0]",
            "0, in world.memory.count",
        ),
    ],
)
def test_a_compiled_step_that_differs_from_python_gets_a_note(body, difference):
    file = saved_step(f"k += 0\n{body}", MEMORY, setup=True, parameters="k=2")
    assert f"first differ at world.step = {difference}" in notes_on(file)


@pytest.mark.slow
@pytest.mark.long
def test_rounding_and_other_distributions_make_no_difference():
    top = "def setup(world, random):\n    return dict(x=random.random(300).astype(np.float32))"
    body = """x = world.memory.x
x[donor] = 3.9 * x[donor] * (1 - x[donor])
x[299] = x[:299].sum() * np.exp(random.normal()) + random.binomial(100, 0.4)
random.shuffle(x[:20])
helped = helped and random.permutation(9)[random.integers(0, 9)] > 0"""
    assert notes_on(saved_step(body, top, setup=True)) == ""


@pytest.mark.slow
@pytest.mark.parametrize("file", sorted(ROOT.glob("docs/gallery/*.py")), ids=lambda file: file.stem)
def test_the_gallery_gets_no_note(file):
    """Except that three reputations have a norm of their own, as that example's page says."""
    settings = {"mechanism": file, "steps": 10, "runs": 2, "epsilon": 0}
    notes = reciprocity.trace({"SJ": 10, "SS": 10}, **settings).attrs["notes"]
    expected = [True] if file.stem == "three_reputations" else []
    assert ["never reads the strategies' norms" in note for note in notes] == expected


@pytest.mark.slow
def test_an_endless_loop_is_reported_and_hears_ctrl_c():
    file = saved_step("while world.step == 30_000 and random.random() < 2:\n    pass")
    program = f"""
import signal, reciprocity
from reciprocity.simulation.user_step import watching
watching.PATIENCE = 1
signal.signal(signal.SIGINT, signal.default_int_handler)
reciprocity.trace("SJ", mechanism={file!r}, steps=40_000, runs=1, population=20, threads=1)
"""
    process = subprocess.Popen([PYTHON, "-c", program], stderr=subprocess.PIPE, text=True)
    try:
        note = next(line for line in process.stderr if "world.step = 30000" in line)
        assert re.search("may be in an endless loop.*Ctrl-C", note)
        process.send_signal(signal.SIGINT)
        assert "KeyboardInterrupt" in process.communicate(timeout=60)[1]
    finally:
        process.kill()
