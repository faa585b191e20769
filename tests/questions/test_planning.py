"""Snakemake plans in a Python that may have no numerical library."""

import sys

from projects import ROOT, run
from reciprocity.models.catalogue import MODELS
from reciprocity.models.coverage import MODEL_NAMES

PLAN_ALL = """
import sys
from reciprocity.questions import compete, evolve, invade, replicator, search, sweep, trace
from reciprocity.questions import coevolve
plans = [
    sweep.plan("leading-eight", psi=[1, 0.5]),
    trace.plan("L3", start="good"),
    compete.plan({"L3": 5, "ALLD": 5}, model="infinite"),
    invade.plan("L3", "ALLD"),
    evolve.plan(["L3", "ALLD"], benefit="2:4:1"),
    coevolve.plan("deterministic"),
    replicator.plan(["L3", "ALLD"]),
    search.plan(),
]
assert sum(case.seconds for plan in plans for case in plan.cases) > 0
print(*sys.modules)
"""


def test_planning_loads_no_numerical_library():
    loaded = run(sys.executable, "-c", PLAN_ALL, cwd=ROOT / "scripts").stdout.split()
    assert "reciprocity.questions.evolve" in loaded
    assert {"numpy", "pandas", "numba"}.isdisjoint(loaded)


def test_planning_knows_the_name_of_each_model():
    assert set(MODEL_NAMES) == set(MODELS)
