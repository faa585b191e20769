"""Whose results a line, a row of dots or a heat map shows, and what the figure calls them."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from pandas import DataFrame

from reciprocity.errors import InputError
from reciprocity.figures.labels import Labels, drawable, read_labels
from reciprocity.figures.sweeps import thresholds
from reciprocity.figures.sweeps.measures import Measure
from reciprocity.strategies.named import in_reading_order, label_of, long_label_of, name_of
from reciprocity.strategies.parsing import parse_strategy
from reciprocity.strategies.table import Strategy

# A strategy, or the text in its place if the user has rewritten the column.
Identity = Strategy | str
# For a column of strategies in a frame of `compete`, the column that numbers their groups.
_GROUP_COLUMNS = {"strategy": "group", "other": "other_group"}


@dataclass(frozen=True)
class Subject:
    """One strategy, a pair such as a resident and its mutant, or the whole population."""

    strategies: tuple[Identity, ...]
    label: str


WHOLE_POPULATION = Subject(strategies=(), label="whole population")


def identity_of(strategy: object) -> Identity:
    """Read a strategy in any notation, so that its several spellings count as one."""
    try:
        return parse_strategy(strategy)
    except InputError:
        return str(strategy)


class Subjects:
    """The strategies of a frame, with their labels and their order."""

    def __init__(self, cases: DataFrame, user_labels: Labels | None) -> None:
        self._cases = cases
        self._identities: dict[str, Identity] = {}  # by the text in the frame
        self._labels: dict[Identity, str] = {}
        names = cases["name"] if "name" in cases else [None] * len(cases)
        for text, name in zip(cases["strategy"], names, strict=True):
            self._add(text, name)
        for column in ("mutant", "other"):
            for text in cases.get(column, []):
                self._add(text, name=None)

        strategies = [identity for identity in self._labels if isinstance(identity, Strategy)]
        given = read_labels(user_labels, strategies)
        self._labels.update(given.items())
        # The label of a pair has no room for a common name beside L1 to L8.
        self._short_labels = dict(self._labels)
        for strategy in strategies:
            if self._labels[strategy] == long_label_of(strategy) and name_of(strategy):
                self._short_labels[strategy] = label_of(strategy)

        # The leading eight come first. Strategies without a name come last, and are the first to
        # be left out of a full figure.
        named = in_reading_order(strategy for strategy in strategies if name_of(strategy))
        in_order = dict.fromkeys([*named, *self._labels])
        self._ranks = {identity: rank for rank, identity in enumerate(in_order)}

    def _add(self, text: str, name: object) -> None:
        if text not in self._identities:
            identity = self._identities[text] = identity_of(text)
            self._labels.setdefault(identity, drawable(_usual_label(identity, text, name)))

    def short_label_of(self, text: str) -> str:
        """The label of a strategy in any notation. One that the frame lacks keeps its text."""
        return self._short_labels.get(identity_of(text), drawable(text))

    def rank_of(self, subject: Subject) -> tuple[list[int], str]:
        """A key by which to sort subjects. The whole population comes last."""
        ranks = [self._ranks[identity] for identity in subject.strategies]
        return ranks or [len(self._ranks)], subject.label

    def of_rows(self, measure: Measure) -> list[Subject]:
        """For each row of the frame, whose result this measure is."""
        cases = self._cases
        if measure.of_whole_population:
            return [WHOLE_POPULATION] * len(cases)
        if "mutant" in cases:
            pairs = self._pairs("against", self._in_column("mutant", self._short_labels))
            if measure.column == "threshold" and thresholds.has_ranges(cases):
                return _with_resisting_sides(pairs, cases)
            return pairs
        is_of_one_group = measure.column in ("payoff", "payoff_se", "players")
        if "other" in cases and not is_of_one_group:
            return self._pairs("towards", self._in_column("other", self._short_labels))
        return self._in_column("strategy", self._labels)

    def _in_column(self, column: str, labels: Mapping[Identity, str]) -> list[Subject]:
        """Each row's strategy. If several groups follow one strategy, each gets its number."""
        identities = [self._identities[text] for text in self._cases[column]]
        groups = self._cases.get(_GROUP_COLUMNS.get(column), [0] * len(identities))
        members = list(zip(identities, groups, strict=True))
        group_counts = Counter(identity for identity, _ in set(members))

        subjects = []
        for identity, group in members:
            label = labels[identity]
            if group_counts[identity] > 1:
                label += f" in group {group}"
            subjects.append(Subject((identity,), label))
        return subjects

    def _pairs(self, relation: str, partners: Sequence[Subject]) -> list[Subject]:
        """Each row's strategy together with that row's partner."""
        firsts = self._in_column("strategy", self._short_labels)
        return [
            Subject(
                first.strategies + partner.strategies, f"{first.label} {relation} {partner.label}"
            )
            for first, partner in zip(firsts, partners, strict=True)
        ]


def _with_resisting_sides(pairs: Sequence[Subject], cases: DataFrame) -> list[Subject]:
    """Add to each pair's label on which side of the threshold the resident resists."""
    rows_by_pair = defaultdict(list)
    for row, pair in enumerate(pairs):
        rows_by_pair[pair].append(row)
    relabelled = {}
    for pair, rows in rows_by_pair.items():
        side = thresholds.resisting_side(cases.iloc[rows])
        relabelled[pair] = replace(pair, label=f"{pair.label} ({side})") if side else pair
    return [relabelled[pair] for pair in pairs]


def _usual_label(identity: Identity, text: str, name: object) -> str:
    """Such as `L7 (staying)`. A name that the user has written into the frame comes first."""
    known_name = name_of(identity) if isinstance(identity, Strategy) else None
    if isinstance(name, str) and name and name != known_name:
        return name
    if isinstance(identity, Strategy) and known_name:
        return long_label_of(identity)
    return str(text)
