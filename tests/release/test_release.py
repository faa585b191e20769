"""What release 1.0.0 wrote still opens. Its files here are never regenerated."""

import zipfile

import pandas as pd
import pytest

from projects import ROOT, Project
from reciprocity.storage.parquet import read_frame

HERE = ROOT / "tests/release"


@pytest.mark.workflow
def test_a_results_folder_of_the_release_ends_with_the_same_values(tmp_path):
    """The zip is the release's results/ for the tiny config, without pictures and logs."""
    project = Project.fresh(tmp_path / "new", config="results/config.yaml")
    for folder in (project.folder, tmp_path / "old"):
        zipfile.ZipFile(HERE / "results_1.0.zip").extractall(folder)
    tables = [f"results/tables/{name}.csv" for name in ("table1", "tableS1")]
    project.snakemake(*tables)
    compared = 0
    for old in (tmp_path / "old/results").rglob("*.*"):
        new = project / old.relative_to(tmp_path / "old")
        assert new.exists()
        if old.suffix == ".parquet":
            before = read_frame(old)
            exact = old.parent.name == "simulations"  # linear algebra may round differently
            after = read_frame(new)[list(before)]
            pd.testing.assert_frame_equal(after, before, check_exact=exact, rtol=0, atol=1e-9)
            compared += 1
        elif old.parent.name == "tables" and old.suffix != ".json":
            assert new.read_text() == old.read_text()
            compared += 1
    assert compared == 12
    assert project.plan(*tables) == {}
