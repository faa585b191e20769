"""Strategies as people give them: by name, as a named set, in notation, or as tables."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from difflib import get_close_matches
from numbers import Real
from typing import Any, Protocol, TypeAlias
from unicodedata import normalize

from reciprocity.conditions import number_text
from reciprocity.errors import InputError, shown
from reciprocity.strategies.named import BY_NAME, LEADING_EIGHT, label_of, name_of
from reciprocity.strategies.table import (
    ACT_ENTRIES,
    ASSESS_ENTRIES,
    Strategy,
    all_strategies,
    deterministic_strategies,
    third_order_strategies,
    unique_strategies,
)
from reciprocity.strategies.traits import split_traits

# Reading a strategy that is written out as rules, such as `GBKK/CD` or `1,-1,0,0/1,0`.
#
# Slashes separate the assessment rule, the action rule and, if there is one, the rule for the
# recipient. Each rule is written either in letters or in numbers.

HOW_TO_WRITE = "write a name (`reciprocity strategies` lists them) or α/β such as 1,-1,0,0/1,0"
ALPHA_LENGTH = 4
BETA_LENGTH = 2

_ALPHA_LETTERS = {"G": 1.0, "K": 0.0, "B": -1.0}  # good, keep the opinion, bad
_VERDICT_LETTERS = {"G": 1.0, "B": 0.0}
_ACTION_LETTERS = {"C": 1.0, "D": 0.0}

# The minus sign, two hyphens, and the figure, en and em dashes.
_DASHES = "\u2212\u2010\u2011\u2012\u2013\u2014"
_TO_PLAIN_MINUS = str.maketrans(dict.fromkeys(_DASHES, "-"))
_COMMA_OR_SPACE = re.compile(r"\s*,\s*|\s+")


def plain_minus(text: str) -> str:
    """Replace the minus signs and dashes that come with text pasted from a PDF."""
    return text.translate(_TO_PLAIN_MINUS)


def read_two_rules(text: str) -> Strategy:
    """Read `assessment/action`. The assessment rule is the paper's α or a full table."""
    assess_text, act_text = plain_minus(text).split("/")
    assess = assessment_entries(assess_text, strategy_text=text)
    act = _entries(act_text, _ACTION_LETTERS, strategy_text=text)
    if len(assess) not in (ALPHA_LENGTH, len(ASSESS_ENTRIES)):
        raise InputError(
            f"strategy {shown(text)}: α has {len(assess)} entries; "
            "it needs 4 (CG, DG, CB, DB), or 8 for a full table"
        )
    if len(act) not in (BETA_LENGTH, len(ACT_ENTRIES)):
        raise InputError(
            f"strategy {shown(text)}: β has {len(act)} entries; it needs 2 (for a good and a bad "
            "recipient), or 4 if it also depends on the donor's self-image"
        )
    is_alpha = len(assess) == ALPHA_LENGTH
    _check_bounds(assess, "assessment", lowest=-1 if is_alpha else 0, strategy_text=text)
    _check_bounds(act, "action", lowest=0, strategy_text=text)
    if is_alpha:
        return Strategy.from_alpha(assess, act)
    return Strategy.from_table(assess, act)


def read_three_rules(text: str) -> Strategy:
    """Read `assessment/action/recipient`."""
    first_two_rules, _, recipient_text = plain_minus(text).rpartition("/")
    recipient = assessment_entries(recipient_text, strategy_text=text)
    are_chances = all(0 <= entry <= 1 for entry in recipient)
    if len(recipient) != len(ASSESS_ENTRIES) or not are_chances:
        raise InputError(
            f"strategy {shown(text)}: write one '/' between α and β. A second '/' begins the "
            "rule for judging the recipient, which needs 8 entries, each G, B or a probability"
        )
    return read_two_rules(first_two_rules).with_recipient_rule(recipient)


def assessment_entries(rule: str, strategy_text: str) -> list[float]:
    """Read an assessment rule. Four letters are the paper's α, in which B is −1 and not 0."""
    is_alpha = len(_tidied(rule)) == ALPHA_LENGTH
    return _entries(rule, _ALPHA_LETTERS if is_alpha else _VERDICT_LETTERS, strategy_text)


def _entries(rule: str, letters: Mapping[str, float], strategy_text: str) -> list[float]:
    """Read a rule that is written in these letters or in numbers. An error quotes the strategy."""
    rule = _tidied(rule)
    if rule and all(character in letters for character in rule):
        return [letters[character] for character in rule]
    try:
        return [float(entry) for entry in _COMMA_OR_SPACE.split(rule)]
    except ValueError:
        raise InputError(
            f"strategy {shown(strategy_text)}: {shown(rule)} is not a list of numbers; "
            f"{HOW_TO_WRITE}"
        ) from None


def _tidied(rule: str) -> str:
    """The rule in capitals, without the spaces and brackets around it."""
    return rule.strip().strip("()[]{}").strip().upper()


def _check_bounds(
    entries: Iterable[float], rule_name: str, lowest: int, strategy_text: str
) -> None:
    """Refuse a rule with an entry below `lowest` or above 1."""
    for entry in entries:
        if not lowest <= entry <= 1:
            raise InputError(
                f"strategy {shown(strategy_text)}: {rule_name} entry {entry:g} is not in "
                f"[{lowest}, 1]"
            )


# Reading names, sets and tables.


class Array(Protocol):
    """A NumPy array or a pandas Series, described here so that neither library is loaded."""

    def tolist(self) -> Any: ...


Entries: TypeAlias = Sequence[float] | Array
# A rule is flat, or nested by situation, such as 2 × 4 or 2 × 2 × 2.
RuleLike: TypeAlias = Entries | Sequence[Entries] | Sequence[Sequence[Entries]]
# A name or a notation; an assessment rule alone; or a sequence of two or three rules.
StrategyLike: TypeAlias = str | RuleLike | Sequence[RuleLike]


def _conditional_cooperators() -> list[Strategy]:
    return [strategy for strategy in unique_strategies() if strategy.action_rule == "Coco"]


# The named sets of strategies, each with the function that lists its members.
SETS: dict[str, Callable[[], Iterable[Strategy]]] = {
    "paper": unique_strategies,
    "all": all_strategies,
    "cocos": _conditional_cooperators,
    "leading-eight": LEADING_EIGHT.values,
    "third-order": third_order_strategies,
    "deterministic": deterministic_strategies,
}

_LETTER = re.compile(r"[^\W\d]")  # of any alphabet: a word character that is no digit
# In a shorter name, one other letter makes another strategy (L1, L2), so none is suggested.
_SHORTEST_SUGGESTED_NAME = 5
# On difflib's scale from 0 to 1, this is about one wrong letter in seven.
_TYPO_SIMILARITY = 0.84


def _lookup_key(name: str) -> str:
    """A name without its case, spaces and dashes, so that `Stern Judging` is `stern-judging`."""
    plain = normalize("NFKC", plain_minus(name))
    return re.sub(r"[\s_-]", "", plain).casefold()


_STRATEGY_NAMES = {_lookup_key(name): name for name in BY_NAME}
_SET_NAMES = {_lookup_key(name): name for name in SETS}


def parse_strategy(strategy: object) -> Strategy:
    """Read one strategy: a name, α/β, or full tables of eight assessments and two or four actions.

    An assessment rule alone gets the action rule of the conditional cooperator, CD, unless it could
    be read in two ways. Any traits follow, as in `SJ+punishes=1`.
    """
    rules, traits = split_traits(plain_minus(as_text(strategy)))
    return _rules_in(rules).with_traits(traits)


def _rules_in(text: str) -> Strategy:
    key = _lookup_key(text)
    if key in _STRATEGY_NAMES:
        return BY_NAME[_STRATEGY_NAMES[key]]
    if text.count("/") == 1:
        return read_two_rules(text)
    if text.count("/") == 2:
        return read_three_rules(text)
    if key in _SET_NAMES:
        first_member = label_of(members_of(text)[0])
        raise InputError(
            f"strategy {shown(text)} is a set of strategies, but a single strategy is needed here; "
            f"name one member, such as {first_member}, "
            f"or compare them all with `sweep {_SET_NAMES[key]}`"
        )
    try:
        strategy = read_two_rules(f"{text}/CD")
    except InputError:  # the text is no assessment rule, so the errors below fit better
        pass
    else:
        _refuse_four_bits(text, strategy)
        return strategy
    if not _LETTER.search(text):
        raise InputError(f"strategy {shown(text)} needs one '/' between α and β; {HOW_TO_WRITE}")
    raise InputError(f"unknown strategy {shown(text)}{_spelling_hint(text)}; {HOW_TO_WRITE}")


def _refuse_four_bits(text: str, as_alpha: Strategy) -> None:
    """Refuse an α alone whose 0s may mean bad, as they do in much of the field."""
    entries = assessment_entries(text, strategy_text=text)
    is_in_letters = _tidied(text).isalpha()
    if is_in_letters or len(entries) != ALPHA_LENGTH or set(entries) not in ({0}, {0, 1}):
        return
    # The same verdicts hold for a donor who was good and for one who was bad.
    as_verdicts = replace(as_alpha, assess=(*entries, *entries))
    name = name_of(as_verdicts)
    raise InputError(
        f"strategy {shown(text)} can be read in two ways; if 0 means bad, write "
        f"{as_verdicts.letters}{f' ({name})' if name else ''}, and if 0 keeps the opinion, as in "
        f"the paper's α, write {as_alpha.letters} or {as_alpha.code}"
    )


def _spelling_hint(text: str) -> str:
    """Suggest a name if exactly one is spelt nearly like the text. Otherwise return nothing."""
    names = _STRATEGY_NAMES | _SET_NAMES
    candidates = [key for key in names if len(key) >= _SHORTEST_SUGGESTED_NAME]
    matches = get_close_matches(_lookup_key(text), candidates, n=2, cutoff=_TYPO_SIMILARITY)
    if len(matches) != 1:
        return ""
    return f" (did you mean {names[matches[0]]}?)"


def parse_strategies(texts: Iterable[object]) -> list[Strategy]:
    """Read strategies and named sets. Each strategy comes once, in a fixed order."""
    strategies: set[Strategy] = set()
    for text in texts:
        name, traits = split_traits(plain_minus(str(text)))
        if set_name := _SET_NAMES.get(_lookup_key(name)):
            strategies.update(member.with_traits(traits) for member in SETS[set_name]())
        else:
            strategies.add(parse_strategy(text))
    return sorted(
        strategies,
        key=lambda strategy: (
            strategy.act,
            strategy.assess,
            strategy.recipient or (),
            strategy.traits,
        ),
        reverse=True,
    )


def members_of(text: object) -> list[Strategy]:
    """Read one strategy or one named set. The leading eight come in the order L1 to L8."""
    strategies = parse_strategies([text])
    if {strategy.with_traits(()) for strategy in strategies} == set(LEADING_EIGHT.values()):
        return sorted(strategies, key=label_of)
    return strategies


def labels_of_members(text: object) -> list[str]:
    """What results call the members of a set. In the largest, letters are easier to tell apart."""
    members = members_of(text)
    if len(members) == len(deterministic_strategies()):
        return [label_of(member) if name_of(member) else member.letters for member in members]
    return [label_of(member) for member in members]


def is_set(text: object) -> bool:
    """Whether this is the name of a set of strategies, such as `leading-eight`."""
    return isinstance(text, str) and _lookup_key(split_traits(text)[0]) in _SET_NAMES


def as_text(strategy: object) -> str:
    """Write a strategy that was given as tables in notation. Text is only stripped."""
    if isinstance(strategy, str):
        return strategy.strip()
    if isinstance(strategy, list | tuple) and len(strategy) in (2, 3):  # two or three rules
        rules = [_flattened(rule) for rule in strategy]
    else:  # an assessment rule alone, which has four or eight entries
        rules = [_flattened(strategy)]
    starts_with_a_table = len(rules[0]) > 1
    all_numbers = all(isinstance(entry, Real) for rule in rules for entry in rule)
    if not (starts_with_a_table and all_numbers):
        raise InputError(
            f"strategy {shown(strategy)} is not text or a pair of tables; {HOW_TO_WRITE}"
        )
    return "/".join(",".join(map(number_text, rule)) for rule in rules)


def _flattened(nested: object) -> list[Any]:
    """The entries of nested lists, tuples or arrays, in one list. They are not yet checked."""
    if hasattr(nested, "tolist"):
        nested = nested.tolist()
    if not isinstance(nested, list | tuple):
        return [nested]
    entries = []
    for part in nested:
        entries += _flattened(part)
    return entries
