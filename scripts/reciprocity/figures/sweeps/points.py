"""A frame of cases, read into the points that a figure draws."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from pandas import DataFrame, Series, isna
from pandas.api.types import is_bool

from reciprocity.conditions import SINGLE
from reciprocity.errors import InputError
from reciprocity.figures.labels import Labels, drawable, read_labels
from reciprocity.figures.sweeps import measures
from reciprocity.figures.sweeps.measures import Measure
from reciprocity.mechanisms.columns import tallies_in
from reciprocity.strategies.named import in_reading_order, label_of, long_label_of, name_of
from reciprocity.strategies.parsing import parse_strategy
from reciprocity.strategies.table import Strategy

# Whose results a line, a row of dots or a heat map shows, and what the figure calls them.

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
            if measure.column == "threshold" and measures.has_ranges(cases):
                return _with_resisting_sides(pairs, cases)
            return pairs
        is_of_one_group = measure.column in ("payoff", "payoff_se", "players", *tallies_in(cases))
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
        side = measures.resisting_side(cases.iloc[rows])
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


# The points.

# A setting's value: a number, a switch, or a word such as "single".
Value = float | bool | str
Settings = Mapping[str, Value]
# What an empty cell of a setting means. Such cells arise where the user has joined frames.
_MEANING_OF_EMPTY: Settings = {"model": "none", "mutation": 0.0}


@dataclass(frozen=True)
class Point:
    """One measure in one case. A number that is missing, or that cannot be drawn, is NaN."""

    subject: Subject
    settings: Settings
    value: float
    error_below: float
    error_above: float
    predicted: float  # a model's value, beside a simulated one
    has_note: bool

    @property
    def case(self) -> tuple[Subject, tuple[Value, ...]]:
        return self.subject, tuple(self.settings.values())

    @property
    def has_error_bar(self) -> bool:
        return not (math.isnan(self.value) or math.isnan(self.error_below))

    def is_at(self, settings: Settings) -> bool:
        return all(self.settings[key] == value for key, value in settings.items())


@dataclass(frozen=True)
class Content:
    """Everything that a figure is to show."""

    points: dict[Measure, list[Point]]
    subjects: list[Subject]  # in the order of the legend
    values: dict[str, list[Value]]  # each setting's values, in the order of an axis
    with_model: set[Measure]  # the simulated measures that have a model's values beside them
    notes: list[str]  # on whatever in the frame is not among the points

    @property
    def varying(self) -> list[str]:
        return [key for key, values in self.values.items() if len(values) > 1]

    @property
    def fixed(self) -> dict[str, Value]:
        return {key: values[0] for key, values in self.values.items() if len(values) == 1}

    def all_points(self) -> list[Point]:
        return [point for points in self.points.values() for point in points]

    def combinations(self, keys: Sequence[str]) -> list[Settings]:
        """The combinations of these settings that occur, in the order of their values."""
        occurring = {tuple(point.settings[key] for key in keys) for point in self.all_points()}
        combinations = [dict(zip(keys, values, strict=True)) for values in occurring]

        def positions(combination: Settings) -> list[int]:
            return [self.values[key].index(combination[key]) for key in keys]

        return sorted(combinations, key=positions)


def read_settings(cases: DataFrame, keys: Sequence[str]) -> list[Settings]:
    """Each row's settings, which are the same whether or not the frame has been a CSV file."""
    rows = [
        {key: _setting_value(key, cell) for key, cell in zip(keys, cells, strict=True)}
        for _, *cells in cases[list(keys)].itertuples()
    ]
    _fill_in_idle_reach(rows)
    return list(rows)


def _setting_value(key: str, cell: object) -> Value:
    if isna(cell):
        return _MEANING_OF_EMPTY.get(key, "not set")
    if is_bool(cell):
        return bool(cell)
    try:
        return float(str(cell))  # beside "single", a CSV file gives the numbers as text
    except ValueError:
        return str(cell)


def _fill_in_idle_reach(rows: Sequence[dict[str, Value]]) -> None:
    """Give the cases without gossip or witnesses the reach of the others, if those share one.

    The reach has no effect in such a case, so the frame holds its default there. That must not
    count as a second value, which would put the case into a panel of its own.
    """
    using_reach = [row for row in rows if row.get("gossip") or row.get("witnesses")]
    reaches = {row["reach"] for row in using_reach if "reach" in row}
    if len(reaches) == 1:
        [reach] = reaches
        for row in rows:
            row["reach"] = reach


def values_of(settings: Sequence[Settings]) -> dict[str, list[Value]]:
    """Each setting's distinct values, in the order of an axis."""
    return {key: _in_order(row[key] for row in settings) for key in settings[0]}


def _in_order(values: Iterable[Value]) -> list[Value]:
    """A single observer, then the numbers in rising order, then other words as they come."""
    distinct = list(dict.fromkeys(values))
    numbers = sorted(value for value in distinct if not isinstance(value, str))
    words = [value for value in distinct if isinstance(value, str) and value != SINGLE]
    single = [SINGLE] if SINGLE in distinct else []
    return [*single, *numbers, *words]


def read_content(
    cases: DataFrame,
    settings: Sequence[Settings],
    measures: Sequence[Measure],
    labels: Labels | None,
) -> Content:
    """Read these measures from the frame. `settings` holds the settings of each of its rows."""
    subjects = Subjects(cases, labels)
    notes = []
    points_by_measure = {}
    for measure in measures:
        if measure.resident:
            resident = subjects.short_label_of(measure.resident)
            measure = replace(measure, title=f"{measure.title} in {resident}")
        points = _points(cases, settings, measure, subjects)
        points, repeat_notes = _without_repeats(points)
        points, axis_notes = _without_undrawable(points, measure)
        points_by_measure[measure] = points
        notes += repeat_notes + axis_notes

    occurring = {point.subject for points in points_by_measure.values() for point in points}
    return Content(
        points=points_by_measure,
        subjects=sorted(occurring, key=subjects.rank_of),
        values=values_of(settings),
        with_model={measure for measure in measures if measure.model_column(cases)},
        notes=notes,
    )


def _points(
    cases: DataFrame, settings: Sequence[Settings], measure: Measure, subjects: Subjects
) -> list[Point]:
    """A point for each row, except that a strategy is no mutant in its own population."""
    notes = cases["notes"] if "notes" in cases else Series("", index=cases.index)
    rows = zip(
        subjects.of_rows(measure),
        settings,
        measure.values(cases),
        *measure.errors(cases),
        measure.predictions(cases),
        notes.notna() & notes.astype(bool),
        strict=True,
    )
    points = [
        Point(
            subject=subject,
            settings=row,
            value=value,
            error_below=below,
            error_above=above,
            predicted=predicted,
            has_note=has_note,
        )
        for subject, row, value, below, above, predicted, has_note in rows
    ]
    if measure.resident:
        resident = (identity_of(measure.resident),)
        return [point for point in points if point.subject.strategies != resident]
    return points


def _without_repeats(points: Sequence[Point]) -> tuple[list[Point], list[str]]:
    """Keep the first point of each case, with a note if a later one has another value.

    Many repeats are harmless: `compete` has a group's payoff in several rows, for example.
    """
    first_points: dict[object, Point] = {}
    conflicting = set()
    for point in points:
        first = first_points.setdefault(point.case, point)
        both_missing = math.isnan(first.value) and math.isnan(point.value)
        if not (both_missing or math.isclose(first.value, point.value)):
            conflicting.add(point.case)
    notes = []
    if conflicting:
        notes.append(
            "Some rows have the same strategy and settings but different results. The plot shows "
            "only the first of them; select the rows that you want, or plot them separately."
        )
    return list(first_points.values()), notes


def _without_undrawable(points: Sequence[Point], measure: Measure) -> tuple[list[Point], list[str]]:
    """Take out each number for which the measure's axis has no place, with a note."""
    drawable = []
    reasons = []
    for point in points:
        if math.isinf(point.value):
            reasons.append("are infinite, so the plot treats them as missing")
            point = replace(point, value=math.nan)
        elif measure.is_logarithmic and point.value <= 0:
            reason = (
                "are too close to 0 for a logarithmic scale, so the plot treats them as missing"
            )
            if measure.resident:
                reason += f'; draw their logarithms with `value="log10_{measure.column}"`'
            reasons.append(reason)
            point = replace(point, value=math.nan)
        elif math.isinf(point.error_above):
            reasons.append(
                "have a confidence interval without an upper end, so the plot shows only its "
                "lower part; raise `sweeps` to narrow it"
            )
            point = replace(point, error_above=0)
        drawable.append(point)
    return drawable, [f"Some values of {measure.column} {reason}." for reason in reasons]
