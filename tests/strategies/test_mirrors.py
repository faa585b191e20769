"""The name of a pair of mirror images."""

from reciprocity.strategies.named import LEADING_EIGHT, names_its_pair
from reciprocity.strategies.parsing import parse_strategy
from reciprocity.strategies.table import deterministic_strategies


def test_each_pair_has_one_name():
    assert sum(map(names_its_pair, deterministic_strategies())) == 2080


def test_the_usual_names_are_kept():
    for strategy in (*LEADING_EIGHT.values(), parse_strategy("GBBBGBGB/CDCC")):
        assert names_its_pair(strategy)
        assert not names_its_pair(strategy.mirror())
