"""Snakemake's internals are used in one module, and only in the tested minor version."""

import re
import tomllib
from importlib import metadata

from packaging.requirements import Requirement
from packaging.version import Version

from projects import ROOT


def test_one_module_imports_snakemake():
    importers = [
        path.name
        for path in ROOT.glob("scripts/**/*.py")
        if re.search(r"(?m)^\s*(from|import) snakemake", path.read_text("utf-8"))
    ]
    assert importers == ["snakemake_internals.py"]


def test_the_rules_leave_the_workflow_object_to_that_module():
    uses = {
        use
        for path in [ROOT / "workflow/Snakefile", *ROOT.glob("workflow/**/*.smk")]
        for use in re.findall(
            r"(?<![\w/])workflow\.\w+|(?:from|import) snakemake\S*", path.read_text("utf-8")
        )
    }
    # The first finds our library, and the second is Snakemake's documented `min_version`.
    assert uses == {"workflow.snakefile", "from snakemake.utils"}


def test_only_the_tested_minor_version_is_allowed():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    requirements = map(Requirement, project["dependencies"])
    (allowed,) = (each.specifier for each in requirements if each.name == "snakemake")
    tested = Version(metadata.version("snakemake"))
    assert tested in allowed
    for minor in (tested.minor - 1, tested.minor + 1):
        assert f"{tested.major}.{minor}.0" not in allowed
