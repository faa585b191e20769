"""Notes on what is accepted and has no effect, or not the expected one."""

from collections.abc import Iterable, Iterator, Sequence

from reciprocity.conditions import Condition
from reciprocity.strategies.named import as_read, label_of, name_of
from reciprocity.strategies.parsing import as_text, parse_strategy, read_as_bits
from reciprocity.strategies.table import Strategy

ONLY_UNDER = {
    "paper": (
        "segment_steps",
        "stop_window",
        "stop_tolerance",
        "max_segments",
        "max_runs",
        "exclude_range",
    ),
    "converged": ("standard_error", "max_steps"),
}
LONG = 900  # seconds


def option(key: str) -> str:
    return f"--{key.replace('_', '-')}"


def _listed(strategies: Iterable[Strategy]) -> str:
    names = list(dict.fromkeys(map(label_of, strategies)))
    return ", ".join(names[:4]) + f" and {len(names) - 4} more" * (len(names) > 4)


def idle_keys(protocol: str) -> list[str]:
    return [key for other, keys in ONLY_UNDER.items() if other != protocol for key in keys]


def protocol_notes(given: Iterable[str], protocol: str) -> Iterator[str]:
    (other,) = set(ONLY_UNDER) - {protocol}
    if idle := [option(key) for key in given if key in idle_keys(protocol)]:
        yield (
            f"The {protocol} protocol does not use {' or '.join(idle)}; for that, choose "
            f"--protocol {other}."
        )


def notation_notes(typed: Iterable[object]) -> Iterator[str]:
    for strategy in typed:
        if other := read_as_bits(strategy):
            yield (
                f"In α, 0 keeps an opinion, so {as_text(strategy)} was read as "
                f"{as_read(parse_strategy(strategy))}; if 0 should mean bad, write "
                f"{other.letters}{f', which is {name}' if (name := name_of(other)) else ''}."
            )


def strategy_notes(strategies: Sequence[Strategy], condition: Condition) -> Iterator[str]:
    readers = _listed(strategy for strategy in strategies if strategy.beta is None)
    if readers and not condition.self_images:
        yield (
            f"The action rule of {readers} reads the self-image, which stays good without "
            "--participants-observe."
        )
    defectors = _listed(strategy for strategy in strategies if not any(strategy.act))
    if defectors and condition.action_generosity:
        yield (
            f"--action-generosity applies to every player, so {defectors} helps too; to make one "
            "norm generous, put the chance in its action rule, as in 1,-1,0,0/1,0.1."
        )
    haters = _listed(strategy for strategy in strategies if not any(strategy.assess))
    if haters and condition.assessment_generosity:
        yield (
            f"--assessment-generosity applies to every player, so {haters} approves too; to make "
            "one norm generous, put the chance in its table, as in 1,-0.9,0,0/1,0."
        )


def mixture_notes(strategies: Sequence[Strategy], condition: Condition) -> Iterator[str]:
    yield from strategy_notes(strategies, condition)
    overruled = _listed(
        s for s in strategies if s.reads_opinions and s.assess != strategies[0].assess
    )
    if condition.public and overruled:
        yield (
            f"Under --public the first strategy's assessment rule judges everyone, so only the "
            f"action rule of {overruled} counts; put the norm first."
        )
    spreads = condition.reach and (condition.witnesses or condition.gossip)
    if spreads and len({strategy.assess for strategy in strategies}) > 1:
        role = "acts as a witness" if condition.witnesses else "gossips"
        yield (
            f"Every player {role}, a mutant too, and others adopt what its own norm says; for one "
            "shared norm, give all strategies the same assessment rule."
        )


def repeat_notes(strategies: Sequence[Strategy]) -> Iterator[str]:
    if twice := _listed(s for index, s in enumerate(strategies) if s in strategies[:index]):
        yield (
            f"{twice} is given more than once: the copies are neutral to each other, and each "
            "counts as a strategy of its own; give it once."
        )


def duration_notes(seconds: float, remedy: str) -> Iterator[str]:
    units = (("years", 3.15e7), ("days", 86_400), ("hours", 3_600), ("minutes", 60))
    if seconds > LONG:
        unit, size = next(unit for unit in units if seconds >= 2 * unit[1])
        yield f"This may take about {float(f'{seconds / size:.1g}'):,.0f} {unit}; {remedy}."
