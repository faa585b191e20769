"""The names, sets and notations of docs/strategies.md are those of the code."""

import pytest

from projects import ROOT
from reciprocity.strategies.named import NAMED
from reciprocity.strategies.parsing import SETS, parse_strategies, parse_strategy

PAGE = (ROOT / "docs/strategies.md").read_text()


@pytest.mark.parametrize("entry", NAMED, ids=lambda entry: entry.name)
def test_each_named_strategy_has_its_row(entry):
    aliases = ", ".join(f"`{alias}`" for alias in entry.aliases)
    row = f"| `{entry.name}` | {aliases} | `{entry.strategy.letters}` |"
    assert " ".join(row.split()) in PAGE


@pytest.mark.parametrize("name", SETS)
def test_each_set_has_its_size(name):
    assert f"| `{name}` | {len(parse_strategies([name]))} |" in PAGE


@pytest.mark.parametrize(
    ("text", "same_strategy"),
    [
        ("1,-1,0,0/1,0", "staying"),
        ("GBKK", "staying"),
        ("(1, -1, 0, 0)/(1, 0)", "staying"),
        ("1,0,0,1/1,0", "GKKG"),
        ("1,-1,-1,1", "stern-judging"),
        ("L₃", "L3"),
        ("GKGB/CD", "1,0,1,-1"),
        ("1,0,0,1,1,0,1,0/1,0,1,1", "L2"),
    ],
)
def test_a_notation_means_what_the_page_says(text, same_strategy):
    assert text in PAGE
    assert parse_strategy(text) == parse_strategy(same_strategy)


def test_the_mirror_image_of_staying():
    assert f"staying is `{parse_strategy('staying').mirror().letters}`" in PAGE
