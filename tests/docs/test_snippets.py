"""The blocks of Python in the how-tos run, and give what their pages show."""

import doctest

import pytest
from matplotlib import pyplot

from draw_pictures import run_examples
from projects import ROOT

pytestmark = [
    pytest.mark.slow,
    pytest.mark.filterwarnings("ignore::reciprocity.ReciprocityWarning"),
]


@pytest.fixture
def files_of(tmp_path, monkeypatch):
    """Run a page's Python, and give the names of the files that it wrote."""
    monkeypatch.chdir(tmp_path)

    def run_page(name):
        run_examples(ROOT / "docs" / name, with_commands=False)
        pyplot.close("all")
        return {path.name for path in tmp_path.glob("*.*")}

    return run_page


def test_the_questions_print_what_the_page_shows():
    outcome = doctest.testfile(str(ROOT / "docs/how-to-ask.md"), False, encoding="utf-8")
    assert outcome.attempted > 10
    assert outcome.failed == 0


def test_the_traces_are_drawn(files_of):
    assert files_of("how-to-ask.md") == {"recovery.png", "disagreement.gif"}


def test_the_mechanism_is_simulated(files_of):
    assert "conversation.py" in files_of("how-to-mechanism.md")


def test_the_thesis_figure_has_a_serif_truetype_font(files_of, tmp_path):
    assert files_of("how-to-figures.md") == {"thesis.pdf", "thesis.png", "heat_maps.pdf"}
    content = (tmp_path / "thesis.pdf").read_bytes()
    assert b"DejaVuSerif" in content
    assert b"DejaVuSans" not in content
    assert b"/Type3" not in content
