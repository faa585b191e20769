"""Config files that are empty, or that hold what was not meant."""

import os
import sys

import pytest

from commands import command_in_subprocess
from projects import ROOT
from reciprocity.api.workflow import snakemake_command
from reciprocity.errors import InputError
from reciprocity.settings.arguments import Arguments
from reciprocity.settings.config import Config
from reciprocity.settings.files import read_settings
from reciprocity.settings.typed import TypedSettings


def typed(tmp_path, text, **entries):
    (tmp_path / "mine.yaml").write_text(text, "utf-8")
    return TypedSettings(ROOT / "config/config.yaml", [tmp_path / "mine.yaml"], entries)


@pytest.mark.parametrize("text", ["", "# mu: 0.1\n", " \r\n\n", "\ufeff", "{}", "---\n"])
def test_an_empty_file_is_accepted_with_a_note(tmp_path, capsys, text):
    assert typed(tmp_path, text).config().settings() == Config().settings()
    snakemake_command(tmp_path, "--configfile", str(tmp_path / "mine.yaml"))
    assert "mine.yaml holds no settings" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("line", "hint"),
    [
        ("mu:\u00a00.01", "U+00A0 (no-break space); type an ordinary space"),
        ("mu\u202f: 0.01", "U+202F (narrow no-break space); type an ordinary space"),
        ("mu: 0.01\u00a0# low", "U+00A0"),
        ("\u00a0", "U+00A0"),
        ("mu: 0.01\u200b", "U+200B (zero width space); it is invisible"),
        ("\ufeffmu: 0.01", "U+FEFF"),
        ("mu： 0.01", "U+FF1A (fullwidth colon); type : in"),
        ("psi: “single”", 'U+201C (left double quotation mark); type " in'),
        ("\u0435psilon: 0.1", "U+0435 (cyrillic small letter ie)"),
        ("\tmu: 0.01", "a tab; type an ordinary space"),
    ],
)
def test_a_refusal_names_the_character_its_place_and_the_remedy(tmp_path, line, hint):
    with pytest.raises(InputError) as refusal:
        typed(tmp_path, f"study: étude # très bien\n{line}\nseed: 2\n").config()
    hints = [line for line in str(refusal.value).splitlines() if " has " in line]
    assert hint in hints[0]
    assert all(line.startswith(f"{tmp_path / 'mine.yaml'}, line 2 has") for line in hints)


def test_such_a_character_is_named_on_the_command_line_too(tmp_path):
    with pytest.raises(InputError, match=r"the setting mu has the character U\+200B"):
        typed(tmp_path, "", mu=["0.1", "0.2\u200b"]).config()


def test_harmless_characters_are_accepted_and_never_blamed(tmp_path):
    text = "mu: \u00a00.01\u00a0\nepsilon: 1e−3\n"
    config = typed(tmp_path, text).config()
    assert (config.mu, config.epsilon) == ((0.01,), (0.001,))
    with pytest.raises(InputError) as refusal:
        typed(tmp_path, text + "psi: 2").config()
    assert "U+" not in str(refusal.value)


def test_an_accent_may_be_a_character_of_its_own(tmp_path):
    assert typed(tmp_path, "study: e\u0301tude").config().study == "étude"


def test_an_accented_letter_is_not_blamed_for_a_space_beside_it(tmp_path):
    with pytest.raises(InputError, match="no-break space") as refusal:
        typed(tmp_path, "study\u00a0: étude").config()
    assert "acute" not in str(refusal.value)


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere file names are always Unicode")
def test_a_name_that_the_locale_cannot_spell_is_refused(tmp_path):
    (tmp_path / "mine.yaml").write_text("study: étude", "utf-8")
    ascii_only = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    command = ["reproduce", ".", "-n", "--configfile", "mine.yaml"]
    done = command_in_subprocess(*command, cwd=tmp_path, env=ascii_only, ok=False)
    assert "set the environment variable PYTHONUTF8=1" in done.stderr


def test_the_merge_key_merges_and_a_questions_own_value_wins(tmp_path):
    questions = "{a: &base {ask: sweep, psi: 1, mu: 0.10}, b: {psi: 0.5, <<: *base}}"
    (tmp_path / "mine.yaml").write_text(f"questions: {questions}")
    from_entry = Arguments.of(["--config", f"questions={questions}"]).entry_settings
    for settings in (read_settings(tmp_path / "mine.yaml"), from_entry):
        assert settings["questions"]["b"] == {"ask": "sweep", "psi": "0.5", "mu": "0.10"}


def test_a_new_study_must_differ_from_the_others_in_more_than_case(tmp_path):
    (tmp_path / "results/studies/été").mkdir(parents=True)
    with pytest.raises(InputError, match=r"one folder on macOS and Windows\. Write `study: été`"):
        snakemake_command(tmp_path, study="Été")
    assert "--configfile" in snakemake_command(tmp_path, study="été")


def test_a_mechanism_finds_its_data_from_the_folder_in_which_the_workflow_will_run(tmp_path):
    (tmp_path / "rate.txt").write_text("0.5")
    step = "def step(world, random):\n    return 0, 1, random.random() < RATE\n"
    top = "from reciprocity import mechanism\nRATE = float(open('rate.txt').read())\n"
    (tmp_path / "step.py").write_text(f"{top}@mechanism\n{step}")
    question = {"ask": "compete", "groups": {"ALLC": 4}, "mechanism": "step.py"}
    assert snakemake_command(tmp_path, study="mine", questions={"mix": question})
