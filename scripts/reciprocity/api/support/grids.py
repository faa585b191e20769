"""Settings with several values, and their combinations."""

from collections.abc import Iterable, Mapping
from typing import TypeAlias

from reciprocity.api.results.text import SettingValues
from reciprocity.errors import InputError
from reciprocity.settings.grid import grid as combinations
from reciprocity.settings.keys import CHANCE, KEYS, OwnMechanism, keys_of
from reciprocity.settings.mechanism import MechanismChoice, Parameters, parameter_lists
from reciprocity.settings.values import as_list, checked, with_ranges

# One number, several, or a range such as "2:10:2".
Values: TypeAlias = float | str | Iterable[float]


def grid(settings: Mapping[str, object]) -> list[SettingValues]:
    """Every combination of the settings' values, in the order in which they were given."""
    own_keys = keys_of(OwnMechanism)
    values_by_key = {
        key: _distinct_values(key, typed) for key, typed in settings.items() if key not in own_keys
    }
    mechanism = checked("mechanism", MechanismChoice(), settings.get("mechanism"))
    given_parameters = checked("parameters", Parameters(), settings.get("parameters"))
    values_by_parameter = parameter_lists(mechanism, given_parameters or {})

    if mechanism is None:
        return combinations(values_by_key)
    return combinations(values_by_key | {"mechanism": [mechanism]}, values_by_parameter)


def _distinct_values(key: str, typed: object) -> list[object]:
    """Read a value, list or range of one setting, and drop the repeats."""
    items = checked(key, with_ranges, typed)
    if not items:
        raise InputError(f"{key}: the list is empty; give at least one value")
    parse = CHANCE if key == "mutation" else KEYS[key].parse  # a config has no mutation rate
    values = []
    for item in items:
        parsed = checked(key, parse, item)
        values.append(as_list(parsed)[0])  # some keys parse one item into a list of one
    return list(dict.fromkeys(values))
