"""One message serves Python, the shell and a config."""

import pytest

import reciprocity
from commands import command
from reciprocity.settings.wording import for_config, for_shell


@pytest.mark.parametrize(
    ("python", "shell", "config"),
    [
        ("raise `burn_in`", "raise --burn-in", "raise `burn_in`"),
        ('try `start="good"`', "try --start good", "try `start: good`"),
        ("add `public=True`", "add --public", "add `public: true`"),
        ("use `evolve` or `world.image`",) * 3,
    ],
)
def test_only_settings_are_reworded(python, shell, config):
    assert (for_shell(python), for_config(python)) == (shell, config)


def test_each_caller_is_told_of_its_own_way_to_set_a_value():
    (note,) = reciprocity.predict("staying", mu=0).notes
    assert "`mu`" in note
    assert "--" not in note
    assert for_shell(note) in command("predict", "staying", "--mu", 0).stderr
