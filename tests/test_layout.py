"""The folders are as docs/development.md describes them."""

import pytest

from projects import ROOT

STUDIES = sorted({path.parent.name for path in ROOT.glob("workflow/rules/*/rules.smk")} - {"core"})


@pytest.mark.parametrize("study", STUDIES)
def test_each_study_has_a_folder_in_every_place(study):
    for place in ("scripts", "scripts/reciprocity/studies", "tests/studies"):
        assert (ROOT / place / study).is_dir()


def test_each_folder_of_the_library_has_one_of_tests():
    library = {path.parent.name for path in ROOT.glob("scripts/reciprocity/*/__init__.py")}
    tested = {path.relative_to(ROOT).parts[1] for path in ROOT.glob("tests/*/**/test_*.py")}
    assert library - tested == set()
