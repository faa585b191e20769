"""Reading the traits that follow a strategy, as in `SJ+punishes=1+empathy=0.5`."""

import math
import re

from reciprocity.errors import InputError, shown
from reciprocity.strategies.table import Traits

# A plus before a name. No rule has that, although one may have a number such as +1 or 1e+0.
_TRAIT_BEGINS = re.compile(r"\+\s*(?=[^\W\d])")
_WORDS = {"true": "1", "false": "0"}


def split_traits(text: str) -> tuple[str, Traits]:
    """The text before the first trait, and the traits in the order of their names."""
    rules, *parts = _TRAIT_BEGINS.split(text)
    traits: dict[str, float] = {}
    for part in parts:
        name, _, typed = (word.strip() for word in part.partition("="))
        try:
            value = float(_WORDS.get(typed.casefold(), typed))
        except ValueError:
            value = math.nan
        if not (name.isidentifier() and math.isfinite(value)):
            raise InputError(
                f"strategy {shown(text)}: {shown(part)} is not a trait with one number; "
                "give one strategy for each value, and write its trait as in SJ+punishes=1"
            )
        if name in traits:
            raise InputError(f"strategy {shown(text)} has the trait {name} twice")
        traits[name] = value + 0.0  # which turns −0.0 into 0.0
    return rules.strip(), tuple(sorted(traits.items()))
