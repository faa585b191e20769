"""A mechanism's fingerprint changes with all that it does, and with nothing else."""

import importlib
import os
import py_compile
import sqlite3
import sys
from contextlib import closing
from pathlib import Path

import pandas as pd
import pytest

from own_steps import saved_step
from projects import PYTHON, run
from reciprocity.mechanisms.files import load_mechanism
from reciprocity.mechanisms.fingerprint import fingerprint_of

pytestmark = pytest.mark.usefixtures("in_own_folder")

# The top of a file whose step calls `rate()`. A number takes the place of the question mark.
TOPS = [
    "def rate(): return ?",
    "def rate(x=?): return x",
    "def rate(*, x=?): return x",
    "X = ?\ndef rate(): return [X for _ in 'a'][0]",
    "X = np.array([?])\ndef rate(): return X[0]",
    "X = {'a': {?, 'b', 'c'}}\ndef rate(): return X",
    "X = ?\ndef rate(): return globals()['X']",
    "rate = (lambda: 1, lambda: 2)[? - 1]",
    "def make(x): return lambda: x\nrate = make(?)",
    "import functools\nrate = functools.partial(float, ?)",
    "import functools\nX = ?\n@functools.cache\ndef rate(): return X",
    "import math\nrate = (math.sin, math.cos)[? - 1]",
    "rate = (np.sin, np.cos)[? - 1]",
    "rate = (np.sum, np.mean)[? - 1]",
    "X = ?\n@numba.njit\ndef rate(): return X",
    "def plain(): return 1\nrate = numba.njit(fastmath=? > 1)(plain)",
    "def rate(): return rate.x\nrate.x = ?",
    "class R:\n  def __call__(self): return ?\nrate = R()",
    "class R:\n  @property\n  def x(self): return ?\ndef rate(): return R().x",
    "class R:\n  @classmethod\n  def x(cls): return ?\nrate = R.x",
    "class R: pass\nX = R(); X.me, X.x = X, ?\ndef rate(): return X.me.x",
    "import dataclasses\n@dataclasses.dataclass\nclass rate:\n  x: int = ?",
    "import collections\nX = collections.namedtuple('X', 'a')(?)\ndef rate(): return X.a",
    "import enum\nclass E(enum.Enum):\n  A = ?\ndef rate(): return E.A.value",
    "import pandas as pd\nX = pd.DataFrame({'a': [?], 'b': ['c']})\ndef rate(): return X.a[0]",
    "import pyarrow as pa\nX = pa.table({'a': [?, None]})\ndef rate(): return X",
    "import scipy.sparse as sp\nX = sp.csr_array([[?]])\ndef rate(): return X[0, 0]",
    "from pathlib import Path\nX = Path(__file__).parent / '?'\ndef rate(): return X, __file__",
]


def calling_rate(top, name="mine.py"):
    return saved_step("helped = rate()", top, name=name)


def fingerprint(file):
    return load_mechanism(str(file)).fingerprint


@pytest.mark.parametrize("top", TOPS)
def test_a_value_counts_and_its_place_does_not(top):
    Path("moved").mkdir()
    first = fingerprint(calling_rate(top.replace("?", "1")))
    assert fingerprint(calling_rate(top.replace("?", "2"))) != first
    moved = calling_rate(f"# doi:10.1000/1\n{top.replace('?', '1')}", "moved/mine.py")
    assert fingerprint(Path(moved).absolute()) == first


@pytest.mark.slow
def test_another_process_finds_the_same_fingerprints():
    files = [calling_rate(top.replace("?", "1"), f"m{n}.py") for n, top in enumerate(TOPS)]
    program = "import sys; from reciprocity.mechanisms.files import load_mechanism as load; "
    program += "print(*(load(file).fingerprint for file in sys.argv[1:]))"
    printed = run(PYTHON, "-c", program, *files, env=os.environ | {"PYTHONHASHSEED": "7"}).stdout
    assert printed.split() == list(map(fingerprint, files))


def test_docstrings_layout_and_unused_values_do_not_count_but_the_options_do():
    file = Path(saved_step("helped = 1 + 1"))
    first = fingerprint(file)
    assert (
        fingerprint(saved_step('"""Why."""\nhelped = (\n    1+1  # two\n)', "UNUSED = 3")) == first
    )
    file.write_text(file.read_text().replace("compiled=True", "compiled=True, traits={'a': A}"))
    source = file.read_text()
    with_traits = set()
    for default in (0, 1, 1.0):
        file.write_text(f"A = {default}\n{source}")
        with_traits.add(fingerprint(file))
    assert len(with_traits) == 3


def test_a_function_does_not_pass_for_the_later_content_of_its_file():
    sys.path.insert(0, str(Path.cwd()))
    Path("edited.py").write_text("def rate(): return 1")
    old = importlib.import_module("edited").rate
    Path("edited.py").write_text("def rate(): return 22")
    new = importlib.reload(sys.modules["edited"]).rate
    assert fingerprint_of(old) != fingerprint_of(new)


def write_parquet(rate):
    pd.DataFrame({"rate": [rate]}).to_parquet("rates.parquet")
    return Path("rates.parquet")


def write_database(rate):
    with closing(sqlite3.connect("rates.db")) as database:
        database.execute(f"pragma user_version = {rate}")
    return Path("rates.db")


PARQUET = "import pyarrow.parquet as pq\ndef read(): return pq.read_table('rates.parquet')[0]"
DATABASE = "import sqlite3\nDB = sqlite3.connect('rates.db')\n"
DATABASE += "def read(): return DB.execute('pragma user_version').fetchone()"


@pytest.mark.parametrize("in_setup", [False, True])
@pytest.mark.parametrize(("top", "write"), [(PARQUET, write_parquet), (DATABASE, write_database)])
def test_data_counts_however_it_is_read(top, write, in_setup):
    if in_setup:
        top += "\ndef setup(world, random): return {'rate': np.array(read())}"
        file = saved_step("helped = world.memory.rate[0]", top, setup=True)
    else:
        file = saved_step("helped = RATE[0]", f"{top}\nRATE = np.array(read())")
    data = write(1)
    first = load_mechanism(file)
    write(2)
    assert fingerprint(file) != first.fingerprint
    assert first.sources == (Path(file), data)


def test_a_helper_with_cached_bytecode_is_read_again():
    helper = Path("lib/rates.py")
    helper.parent.mkdir()
    helper.write_text("def rate(): return 1")
    py_compile.compile(helper, invalidation_mode=py_compile.PycInvalidationMode.UNCHECKED_HASH)
    file = calling_rate("import sys\nsys.path.insert(0, 'lib')\nfrom rates import rate")
    first = fingerprint(file)
    helper.write_text("def rate(): return 2")
    mechanism = load_mechanism(file)
    assert mechanism.step.__globals__["rate"]() == 2
    assert mechanism.fingerprint != first
    assert helper in mechanism.sources


@pytest.mark.parametrize(
    "top",
    [
        "from shared import rate",
        "import shared\ndef rate(): return shared.rate()",
        "import shared\ndef rate(): return getattr(shared, 'RATE')",
        "def rate():\n  import shared\n  return shared.RATE",
    ],
)
def test_two_mechanisms_share_a_helper_that_reads_data(top):
    Path("shared.py").write_text("RATE = int(open('rate.txt').read())\ndef rate(): return RATE")
    files = [calling_rate(top, name) for name in ("a.py", "b.py")]
    fingerprints = set()
    for rate in (1, 2):
        Path("rate.txt").write_text(str(rate))
        for file in files:
            mechanism = load_mechanism(file)
            assert mechanism.step.__globals__["rate"]() == rate
            assert mechanism.sources[1:] == (Path("rate.txt"), Path("shared.py"))
            fingerprints.add(mechanism.fingerprint)
    assert len(fingerprints) == 2


def test_a_helper_that_the_session_imported_runs_again_and_stays_the_sessions():
    sys.path.insert(0, str(Path.cwd()))
    Path("shared.py").write_text("def rate(): return 1")
    imported = importlib.import_module("shared")
    Path("shared.py").write_text("def rate(): return 2")
    assert load_mechanism(calling_rate("from shared import rate")).step.__globals__["rate"]() == 2
    assert sys.modules["shared"] is imported
