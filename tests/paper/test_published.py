import shutil

from projects import ROOT, Project


def test_the_published_results_are_what_this_code_gives(tmp_path):
    """The paper's study at full size, as a referee would check it."""
    project = Project.fresh(tmp_path / "paper", config=None)
    shutil.copytree(ROOT / "results/published", project / "results/published")
    assert "All 17955 cases and 3 tables match" in project.snakemake("verify")
    assert sum(p.stat().st_size for p in (project / "results/published").rglob("*")) < 10_000_000
