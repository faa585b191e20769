"""The whole target, as a draft."""

import pytest

from projects import DRAFT, Project, draft_tables


@pytest.mark.workflow
@pytest.mark.long
def test_the_target_as_a_draft_which_a_full_run_would_make_again(tmp_path):
    tables = draft_tables(tmp_path, "accuracy")
    assert tables["accuracy"].groupby("strategies").cases.nunique().max() == 1
    assert tables["states"].set_index("norm").unstable["M1"] == 0.5
    assert tables["notes_found"].eval("cases + left_out").tolist() == [24] * 5
    assert tables["accuracy_mixes"]["median"].item() < 0.02
    assert tables["size_notes_found"].eval("cases + left_out").tolist() == [4, 8, 4]

    project = Project(tmp_path / "project", DRAFT)
    project.forget()
    table = "results/studies/draft/accuracy/tables/size_notes_found.csv"
    output = project.dry_run(table, "--config", "draft=false")
    # This rule has no setting of its own that a draft changes.
    assert "tabulate_size_notes is out of date: it was made with other settings (draft)" in output
