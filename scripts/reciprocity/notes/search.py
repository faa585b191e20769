"""Notes on a search: ties, windows that depend on determinism, and what is unsolved."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from reciprocity.conditions import Condition
from reciprocity.measures.ties import tied, within
from reciprocity.notes import Note
from reciprocity.strategies.parsing import parse_strategy

if TYPE_CHECKING:
    from reciprocity.questions.search import Survivor

PUBLIC_MUTANTS = Note(
    "idle setting",
    "Under `public=True` a mutant's own assessment rule plays no part, so `all_mutants=True` "
    "adds nothing",
)


def search_notes(
    listed: Sequence[Survivor],
    unsolved: Sequence[str],
    condition: Condition,
    ratio: float,
    all_mutants: bool,
) -> Iterator[Note]:
    """All notes on the result of a search at this b/c."""
    yield from tie_notes(listed, condition, ratio)
    yield from probabilistic_notes(listed, ratio)
    if all_mutants and condition.public:
        yield PUBLIC_MUTANTS
    yield from unsolved_notes(unsolved)
    yield from rival_notes(listed)


def tie_notes(listed: Sequence[Survivor], condition: Condition, ratio: float) -> Iterator[Note]:
    """Tell how many of the listed strategies tie with another action rule, and why."""
    always_tied = sum(bool(strategy.neutral) for strategy in listed)
    if always_tied:
        cause, remedy = _cause_and_remedy(condition)
        yield Note(
            "neutral",
            f"{_how_many(always_tied, len(listed))} only neutrally stable: another action rule "
            f"earns exactly as much at every b/c, and can spread by drift. {cause}",
            remedy,
        )
    tied_here = sum(_is_at_an_end(strategy, ratio) for strategy in listed if not strategy.neutral)
    if tied_here:
        yield Note(
            "neutral",
            f"{_how_many(tied_here, len(listed))} only neutrally stable: b/c = {ratio:g} is an "
            "end of the stable range, where another action rule earns exactly as much",
            "compare a slightly higher and a slightly lower `benefit`",
        )


def probabilistic_notes(listed: Sequence[Survivor], ratio: float) -> Iterator[Note]:
    """Tell how many of the listed strategies owe their stability to deterministic mutants."""
    invaded = sum(not _resists_deviations(strategy, ratio) for strategy in listed)
    if invaded:
        yield Note(
            "probabilistic mutants",
            f"{_how_many(invaded, len(listed))} invaded at b/c = {ratio:g} by a mutant that "
            "follows another action rule 1% of the time",
            "the column 'with 1% deviations' gives the b/c at which such mutants fail",
        )
    collapsing = sum(strategy.collapses for strategy in listed)
    if collapsing:
        yield Note(
            "probabilistic mutants",
            f"{_how_many(collapsing, len(listed))} stable in a window that collapses: against "
            "mutants that follow another action rule 1% of the time, less than a tenth of that "
            "range of b/c remains stable",
        )


def unsolved_notes(unsolved: Sequence[str]) -> Iterator[Note]:
    if unsolved:
        yield Note(
            "unsolved",
            f"The model has no exact, stable answer for {len(unsolved)} strategies, which are "
            "listed as unsolved",
            'try one with `predict` and `model="infinite"`, or simulate it with `invade`',
        )


def rival_notes(listed: Sequence[Survivor]) -> Iterator[Note]:
    """Tell what weakens the windows against all other strategies."""
    unsolved = sum(len(strategy.unsolved or ()) for strategy in listed)
    if unsolved:
        yield Note(
            "unsolved",
            f"The model could not solve {unsolved} encounters of a resident with a mutant, which "
            "are listed as unsolved. The resident's window against every other strategy leaves "
            "these mutants out, so it may be too wide",
        )
    with_window = [strategy for strategy in listed if strategy.all_low is not None]
    neutral = sum(map(_ties_with_a_rival, with_window))
    if neutral:
        yield Note(
            "neutral",
            f"{_how_many(neutral, len(listed))} only neutrally stable against every other "
            "strategy: a mutant that is not the mirror image earns exactly as much, and can "
            "spread by drift",
        )


def _resists_deviations(strategy: Survivor, ratio: float) -> bool:
    low, high = strategy.probabilistic_low, strategy.probabilistic_high
    if low is None or high is None:
        return False
    return bool(within(ratio, low, high))


def _ties_with_a_rival(strategy: Survivor) -> bool:
    """The mirror image does not count, since it is the same behaviour under other labels."""
    mirror_image = parse_strategy(strategy.strategy).mirror()
    return any(parse_strategy(rival) != mirror_image for rival in strategy.neutral_others or ())


def _how_many(count: int, total: int) -> str:
    if total == 1:
        return "The listed strategy is"
    if count == total:
        return f"All {total} listed strategies are"
    verb = "is" if count == 1 else "are"
    return f"{count} of the {total} listed strategies {verb}"


def _is_at_an_end(strategy: Survivor, ratio: float) -> bool:
    # No range is followed below b/c = 1, so a `low` of 1 need not be a tie.
    ends = [strategy.high] if strategy.low == 1 else [strategy.low, strategy.high]
    return bool(tied(ratio, ends).any())


def _cause_and_remedy(condition: Condition) -> tuple[str, str]:
    """Why action rules tie at every b/c, and what to do."""
    if condition.execution_error == 1 or condition.action_generosity == 1:
        return (
            "The action rule has no effect when `execution_error` or `action_generosity` is 1",
            "give a lower value",
        )
    if condition.mu == 0:
        return (
            "At μ = 0 some situations, such as meeting a bad recipient, may never arise, and rules "
            "that differ only there tie",
            "give a small `mu`, such as 0.01",
        )
    return (
        "The rules differ only in situations that are too rare to count, or in ways that cancel",
        "see the neutral action rules in the table, and try another `mu`",
    )
