"""The whole target, as a draft."""

import pytest

from projects import draft_tables


@pytest.mark.workflow
def test_the_target(tmp_path):
    tables = draft_tables(tmp_path, "extensions", "mu=0.02")
    assert tables["effects"].set_index("norm").from_gossip["L6"] == "gains"
    assert "public" in tables["effects"]
    (for_readers,) = tmp_path.rglob("tables/effects.md")
    assert "| one witness" in for_readers.read_text()
    assert tables["extension_fit"].study.nunique() == 5
    assert set(tables["effects"].mu) == set(tables["extension_fit"].mu) == {0.02}
