"""The strategies that have a name, with a source where the paper gives one."""

from dataclasses import dataclass

from reciprocity.strategies.table import COCO, Strategy


@dataclass(frozen=True)
class Named:
    name: str
    strategy: Strategy
    source: str
    aliases: tuple[str, ...] = ()


def _coco(*alpha: int) -> Strategy:
    return Strategy.from_alpha(alpha, COCO)


def _table(assess: str, act: str) -> Strategy:
    return Strategy.from_table([x == "G" for x in assess], [x == "C" for x in act])


_EIGHT = "Ohtsuki & Iwasa 2006"
_PAPER = "Krellner & Han, supplement"

NAMED = (
    Named("staying", _coco(1, -1, 0, 0), "Okada et al. 2017; Sasaki et al. 2017", ("L7",)),
    Named(
        "image-scoring",
        _coco(1, -1, 1, -1),
        "Nowak & Sigmund 1998",
        ("scoring", "image-score", "IS"),
    ),
    Named("standing", _coco(1, -1, 1, 0), "Sugden 1986"),
    Named("simple-standing", _coco(1, -1, 1, 1), _EIGHT, ("L3", "SS", "Sugden")),
    Named("stern-judging", _coco(1, -1, -1, 1), _EIGHT, ("L6", "SJ", "Kandori")),
    Named("judging", _coco(1, -1, -1, 0), _EIGHT, ("L8", "M2")),
    Named("shunning", _coco(1, -1, -1, -1), "the strictest second-order norm", ("SH",)),
    Named("GKGB", _coco(1, 1, 0, -1), "Okada 2020"),
    Named("L1", _table("GBGGGBGB", "CDCC"), _EIGHT),
    Named("L2", _table("GBBGGBGB", "CDCC"), _EIGHT, ("consistent-standing",)),
    Named("L4", _coco(1, -1, 0, 1), _EIGHT),
    Named("L5", _table("GBBGGBGG", "CDCD"), _EIGHT),
    Named("M1", _coco(1, 0, 0, -1), _PAPER),
    Named("M3", _coco(0, 1, 1, -1), _PAPER),
    Named("ALLC", Strategy.from_alpha((1, 1, 1, 1), (1, 1)), "always helps, likes everyone"),
    Named("ALLD", Strategy.from_alpha((-1, -1, -1, -1), (0, 0)), "never helps, likes no one"),
)

BY_NAME = {name: entry.strategy for entry in NAMED for name in (entry.name, *entry.aliases)}
LEADING_EIGHT = {f"L{number}": BY_NAME[f"L{number}"] for number in range(1, 9)}
# The norms of the studies of extensions. There self-images are not kept, so they stay good.
FEATURED = {
    n: s.with_good_self_image() for n, s in (LEADING_EIGHT | {"GKGB": BY_NAME["GKGB"]}).items()
}
_NAME_OF = {entry.strategy: entry.name for entry in NAMED}


def name_of(strategy: Strategy) -> str | None:
    return _NAME_OF.get(strategy)


def label_of(strategy: Strategy) -> str:
    return name_of(strategy) or strategy.code


def title_of(strategy: Strategy) -> str:
    return ": ".join(filter(None, [name_of(strategy), strategy.code]))


def as_read(strategy: Strategy) -> str:
    """Such as `staying (GBKK/CD)`: the name if it has one, and the letters."""
    name = name_of(strategy)
    return f"{name} ({strategy.letters})" if name else strategy.letters
