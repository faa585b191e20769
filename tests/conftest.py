import os
import shutil
import sys

import pytest
from hypothesis import settings

from projects import Project, made_once, run

# The cores go to whole tests. A test of several cores asks for them with `threads`.
os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1")
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # hundreds of commands import the same files
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Mark the tests in workflow/, and all others that need the finished study."""
    for test in items:
        if test.path.parent.name == "workflow" or "finished" in test.fixturenames:
            test.add_marker(pytest.mark.workflow)


@pytest.fixture
def in_own_folder(tmp_path, monkeypatch):
    """An empty working folder, whose modules Python forgets after the test."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    yield
    for name, module in list(sys.modules.items()):
        if str(getattr(module, "__file__", "")).startswith(str(tmp_path)):
            del sys.modules[name]


@pytest.fixture(scope="session")
def finished(tmp_path_factory):
    """The tiny study, under a path with a space and an accent.

    Its address space is limited as on many login nodes.
    """

    def make(folder):
        limited = ["sh", "-c", 'ulimit -v 6000000; exec "$@"', "sh"]
        done = run(*limited, *Project.fresh(folder).command(), cwd=folder)
        (folder / "output.txt").write_text(done.output)

    return made_once(tmp_path_factory, "étude finie", make)


@pytest.fixture(scope="session")
def with_odd_study(finished, tmp_path_factory):
    """A committed copy of the finished study, in which the study `odd` was then run and archived.

    That study has no errors, a rule that the models cannot express, and every case excluded.
    """
    odd = ["strategies=[L1,scoring]", "mu=0", "epsilon=0", "psi=0.5", "protocol=converged"]
    odd += ["max_runs=1000"]  # its default, since only the paper's protocol reads it

    def make(folder):
        project = Project(shutil.copytree(finished.folder, folder))
        project.commit()
        project.snakemake("archive", "--config", "study=odd", *odd)

    return made_once(tmp_path_factory, "with odd study", make)


@pytest.fixture
def project(finished, tmp_path):
    """A copy of the finished study, to change."""
    return Project(shutil.copytree(finished.folder, tmp_path / "copie déplacée"))
