"""A forgotten file name does not swallow the option that follows."""

import pytest

from commands import command
from reciprocity.cli.main import reciprocity as group

FILE_OPTIONS = [
    (name, flag)
    for name, its_command in group.commands.items()
    for parameter in its_command.params
    if "FILE" in (parameter.metavar or "")
    for flag in parameter.opts
]


def test_all_options_that_take_a_file_are_tried():
    flags = {flag for _, flag in FILE_OPTIONS}
    assert flags == {"--csv", "--plot", "-o", "--output", "--animate", "--start", "--mechanism"}


@pytest.mark.parametrize(("name", "flag"), FILE_OPTIONS)
def test_an_option_is_no_file_name(tmp_path, name, flag):
    for option in ("--public", "--no-public", "--mu=0.1", "-h"):
        done = command(name, flag, option, cwd=tmp_path, ok=False)
        assert done.returncode == 2
        assert f"a file name, but is followed by the option {option.split('=')[0]};" in done.stderr
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", ["./--public", "--cases.csv"])
def test_other_names_may_begin_with_dashes(tmp_path, name):
    command("sweep", "staying", "--model", "ar", "--csv", name, cwd=tmp_path)
    assert (tmp_path / name).read_text().startswith("strategy,")
