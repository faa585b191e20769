"""The study says where it does not follow the settings."""

import pytest

from reciprocity.settings.config import Config
from reciprocity.studies.evolution.plan import departures


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({"strategies": ["L1", "IS", "ALLD", "1,-0.8,0,0/1,0.1"]}, "out 1,-0.8,0,0/1,0.1, since"),
        ({"strategies": "all"}, " more, since"),
        ({"participants_observe": False}, "turns participants_observe on"),
        ({"gossip": 0.5, "start": "bad"}, "do not use gossip, start."),
        ({"mu": [0.02, 0.03]}, "shows only μ = 0.02."),
    ],
)
def test_a_setting_that_is_not_followed_gets_a_note(settings, expected):
    (note,) = departures(Config.read({"participants_observe": True} | settings))
    assert expected in note


@pytest.mark.parametrize(
    "settings",
    [
        {"participants_observe": True, "execution_error": 0.1},
        {"participants_observe": True, "strategies": "leading-eight", "psi": [1, 0.5]},
    ],
)
def test_settings_that_are_followed_get_none(settings):
    assert list(departures(Config.read(settings))) == []
