"""Strategies as people write them."""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from difflib import get_close_matches
from numbers import Real
from typing import Any, TypeAlias
from unicodedata import normalize

from reciprocity.conditions import number_text
from reciprocity.errors import InputError
from reciprocity.strategies.named import BY_NAME, LEADING_EIGHT
from reciprocity.strategies.table import (
    Strategy,
    all_strategies,
    third_order_strategies,
    unique_strategies,
)

# A name or a notation; a pair of tables; or an assessment table alone. Arrays count as sequences.
StrategyLike: TypeAlias = Any
SETS: dict[str, Callable[[], Iterable[Strategy]]] = {
    "paper": unique_strategies,
    "all": all_strategies,
    "cocos": lambda: [s for s in unique_strategies() if s.action_rule == "Coco"],
    "leading-eight": LEADING_EIGHT.values,
    "third-order": third_order_strategies,
}
_FORMS = "write a name (`reciprocity strategies` lists them) or α/β such as 1,-1,0,0/1,0"
_DASHES = str.maketrans(dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\u2014", "-"))


def plain_minus(text: str) -> str:
    """Replace the minus signs and dashes that come with text pasted from a PDF."""
    return text.translate(_DASHES)


def _key(name: str) -> str:
    return re.sub(r"[\s_-]", "", normalize("NFKC", plain_minus(name))).casefold()


_NAMES = {_key(name): name for name in BY_NAME}
_SETS = {_key(name): name for name in SETS}


def _flat(rule: Any) -> list[Any]:
    rule = rule.tolist() if hasattr(rule, "tolist") else rule
    return [x for part in rule for x in _flat(part)] if isinstance(rule, list | tuple) else [rule]


def as_text(strategy: object) -> str:
    """Text stays. A pair of tables, or an assessment table alone, becomes its notation."""
    if isinstance(strategy, str):
        return strategy.strip()
    is_pair = isinstance(strategy, list | tuple) and len(strategy) in (2, 3)
    rules = [_flat(rule) for rule in strategy] if is_pair else [_flat(strategy)]  # type: ignore[attr-defined]
    if len(rules[0]) < 2 or not all(isinstance(x, Real) for rule in rules for x in rule):
        raise InputError(f"strategy {strategy!r} is not text or a pair of tables; {_FORMS}")
    return "/".join(",".join(map(number_text, rule)) for rule in rules)


def parse_strategy(strategy: object) -> Strategy:
    """A name, α/β, or full tables of eight assessments and two or four actions.

    An assessment rule alone gets the Coco's action rule.
    """
    text = as_text(strategy)
    if _key(text) in _NAMES:
        return BY_NAME[_NAMES[_key(text)]]
    if text.count("/") == 1:
        return _from_rules(text)
    if text.count("/") == 2:
        rules, _, last = plain_minus(text).rpartition("/")
        recipient = _entries(text, last, "GB")
        if len(recipient) != 8 or not all(0 <= entry <= 1 for entry in recipient):
            raise InputError(
                f"strategy {text!r}: after one '/' between α and β, a second begins the rule for "
                "the recipient, which needs 8 entries: G, B or chances"
            )
        return _from_rules(rules).with_recipient_rule(recipient)
    if _key(text) in _SETS:
        raise InputError(f"strategy {text!r} is a set of strategies, and one is needed; {_FORMS}")
    with suppress(InputError):
        return _from_rules(f"{text}/CD")
    if not re.search(r"[^\W\d]", text):
        raise InputError(f"strategy {text!r} needs one '/' between α and β; {_FORMS}")
    raise InputError(f"unknown strategy {text!r}{_hint(text)}; {_FORMS}")


def _hint(text: str) -> str:
    """Only for a slip of the pen. In a short name, one letter makes another strategy."""
    known = _NAMES | _SETS
    nearest = get_close_matches(_key(text), [key for key in known if len(key) > 4], 2, 0.84)
    return f" (did you mean {known[nearest[0]]}?)" if len(nearest) == 1 else ""


def read_as_bits(strategy: object) -> Strategy | None:
    """What an α typed with only 0s and 1s would be if 0 meant bad, as in much of the field."""
    text = as_text(strategy)
    rule = text.partition("/")[0]
    if re.search(r"[^\W\d]", rule):
        return None
    entries = _entries(text, plain_minus(rule), "GB")
    if len(entries) != 4 or 0 not in entries or not set(entries) <= {0, 1}:
        return None
    return replace(parse_strategy(text), assess=tuple(entries * 2))


def is_set(text: object) -> bool:
    return isinstance(text, str) and _key(text) in _SETS


def parse_strategies(texts: Iterable[object]) -> list[Strategy]:
    """Strategies and named sets, each strategy once, in an order that ignores the input's."""
    found: set[Strategy] = set()
    for text in texts:
        name = _SETS.get(_key(str(text)))
        found.update(SETS[name]() if name else [parse_strategy(text)])
    return sorted(
        found,
        key=lambda strategy: (strategy.act, strategy.assess, strategy.recipient or ()),
        reverse=True,
    )


def _from_rules(text: str) -> Strategy:
    left, right = plain_minus(text).split("/")
    assess, act = _entries(text, left, "GB"), _entries(text, right, "CD")
    if len(assess) not in (4, 8):
        raise InputError(
            f"strategy {text!r}: α has {len(assess)} entries; it needs 4 (CG, DG, CB, DB), "
            "or 8 for a full table"
        )
    if len(act) not in (2, 4):
        raise InputError(
            f"strategy {text!r}: β has {len(act)} entries; it needs 2 (G, B), "
            "or 4 to read the self-image"
        )
    is_alpha = len(assess) == 4
    for rule, entries, low in (("assessment", assess, -1 if is_alpha else 0), ("action", act, 0)):
        for entry in entries:
            if not low <= entry <= 1:
                raise InputError(f"strategy {text!r}: {rule} entry {entry:g} is not in [{low}, 1]")
    return (Strategy.from_alpha if is_alpha else Strategy.from_table)(assess, act)


def _entries(text: str, rule: str, letters: str) -> list[float]:
    """Numbers, or letters: G, B and K (keep) for assessments, C and D for actions."""
    rule = rule.strip().strip("()[]{}").strip().upper()
    yes, no = letters[0], letters[1]
    if letters == "GB" and re.fullmatch("[GBK]{4}", rule):
        return [{"G": 1.0, "K": 0.0, "B": -1.0}[letter] for letter in rule]
    if re.fullmatch(f"[{yes}{no}]+", rule):
        return [float(letter == yes) for letter in rule]
    try:
        return [float(entry) for entry in re.split(r"\s*,\s*|\s+", rule)]
    except ValueError:
        raise InputError(
            f"strategy {text!r}: {rule!r} is not a list of numbers; {_FORMS}"
        ) from None
