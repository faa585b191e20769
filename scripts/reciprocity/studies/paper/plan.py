"""What each figure of the paper shows, and which of the portraits a config can draw."""

from dataclasses import replace

from reciprocity.conditions import EXTREME, STANDARD, Condition
from reciprocity.settings.config import Config
from reciprocity.strategies.named import BY_NAME

SPREAD_SEEDS = [1, *range(101, 117)]
PLANES = {
    "2": {"rows": "action_rule", "show_excluded": False},
    "3": {"rows": "observation", "show_excluded": False},
    "S5": {"rows": "action_rule", "show_excluded": True},
    "S6": {"rows": "observation", "show_excluded": True},
}
_IMPORTANT = ("image-scoring", "standing", "simple-standing", "L4", "stern-judging", "judging")
PORTRAITS = {
    "4": [("staying", STANDARD)],
    "S2": [("GKGB", STANDARD)],
    "S3": [(name, STANDARD) for name in _IMPORTANT],
    "S4": [(name, where) for name in ("M1", "M2", "M3") for where in (EXTREME, STANDARD)],
}


def portrait_panels(config: Config) -> dict[str, list[tuple[str, str, Condition]]]:
    """(title, strategy, condition) by figure number, for the panels whose cases the study holds."""
    figures = {
        figure: [
            (
                name.replace("-", " "),
                BY_NAME[name].code,
                replace(where, population=config.population[-1]),
            )
            for name, where in panels
            if BY_NAME[name] in config.strategy_list
            and replace(where, population=config.population[-1]) in config.conditions.values()
        ]
        for figure, panels in PORTRAITS.items()
    }
    return {figure: panels for figure, panels in figures.items() if panels}
