"""Every hint in an error message leads to a command that works.

A row has the bad command, a pattern for its hint, and each command that the hint leads to. Whatever
the pattern's groups catch in the message fills the places `{0}`, `{1}` … of those commands. A
command may also be a Python function, which gets the caught texts as arguments.
"""

import re
import shlex
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure

import reciprocity
from commands import command
from hint_sources import hints_in_library
from hints_on_mechanisms import OWN_MECHANISMS
from reciprocity.settings.arguments import Arguments
from reciprocity.settings.config import Config
from reciprocity.settings.keys import OWN_KEYS
from reciprocity.settings.wording import for_shell

MODEL = "--model infinite"
SHORT_RUN = (
    "--population 6 --protocol paper --max-runs 2 --max-segments 5 --segment-steps 50 --threads 1"
)
SHORT_MIX = "--burn-in 1 --sweeps 100 --runs 2 --threads 1"
SWEEP = "sweep L3 --model ar --epsilon 0.1,0.2"
NORM_OF_RECIPIENTS = "GBBG/CD/GGGBGBGB"

STRATEGIES_AND_SETS = [
    ("predict stayng", r"did you mean (\S+)\?", "predict {0}"),
    (
        "predict nonsense",
        r"`reciprocity (\w+)` lists them\) or α/β such as (\S+)",
        "{0}",
        "predict {1}",
    ),
    ("predict 1,0,0/1,0", r"it needs 4 .*, or 8", "predict 1,-1,0,0/1,0", "predict GBBGGBGG/1,0"),
    (
        "predict 1,0,0,1",
        r"bad, write (\S+) .* write (\S+) or (\S+)",
        "predict {0}",
        "predict {1}",
        "predict {2}",
    ),
    ("predict GBKK/CDC", r"it needs 2 .*, or 4", "predict GBKK/CD", "predict GBKK/CDCD"),
    (
        "predict leading-eight",
        r"such as (\S+), .* `(sweep \S+)`",
        f"predict {{0}} {MODEL}",
        "{1} --model ar",
    ),
    (
        "simulate cocos",
        r"such as (\S+), .* `(sweep \S+)`",
        f"simulate {{0}} {SHORT_RUN}",
        "{1} --model ar",
    ),
    ("compete staying", r"write it as (\S+)", f"compete {{0}} {SHORT_MIX}"),
    ("compete -1,1,0,0/1,0", r"write it as (\S+)", f"compete {{0}} {MODEL}"),
    ("compete leading-eight", r"write it as (\S+)", f"compete {{0}} {SHORT_MIX}"),
    ("compete stayng", r"did you mean (\S+)\?", f"compete {{0}}:30 {MODEL}"),
    ("compete all", r"a smaller set such as (\S+)", f"compete {{0}}:1 {SHORT_MIX}"),
    (f"compete L3:0 L4:0 {MODEL}", "a share above 0", f"compete L3:1 L4:0 {MODEL}"),
    ("evolve L3", r"add one, such as (\S+)", f"evolve L3 {{0}} --population 4 {MODEL}"),
    ("replicator ALLC", r"add one, such as (\S+)", "replicator ALLC {0}"),
    (
        "replicator leading-eight",
        r"or use `(\w+)`",
        f"{{0}} leading-eight --population 3 {SHORT_MIX}",
    ),
]

LISTS_AND_LIMITS = [
    (
        "predict L3 --mu 0.1:0.2:0.1",
        r"give one value, or use `(\w+)`, `(\w+)`, `(\w+)` or `(\w+)`",
        "predict L3 --mu 0.1",
        "{0} L3 --mu 0.1:0.2:0.1 --model ar",
        f"{{1}} L3:1 --mu 0.1:0.2:0.1 {MODEL}",
        f"{{2}} L3 ALLD --mu 0.1:0.2:0.1 {MODEL}",
        f"{{3}} L3 ALLD --mu 0.1:0.2:0.1 --population 4 {MODEL}",
    ),
    (
        "predict L3 --mu 0,01",
        r"a point \((\S+)\).* such as (\[.*\])",
        "predict L3 --mu {0}",
        "sweep L3 --mu '{1}' --model ar",
    ),
    (
        "sweep L3 --mu 0.2:0.2:0.6",
        r"as in (\S+), and one value as (\S+)",
        "sweep L3 --mu {0} --model ar",
        "sweep L3 --mu {1} --model ar",
    ),
    ("sweep L3 --mu a:b:c", r"as in (\S+)", "sweep L3 --mu {0} --model ar"),
    ("sweep L3 --mu 0:1:0.01 --epsilon 0:1:0.01", "use fewer values", SWEEP),
    (
        "compete L3:9 --mu 0:1:0.01 --benefit 1:99:1",
        "use fewer values",
        f"compete L3:9 --benefit 1:9:1 {MODEL}",
    ),
    ("invade all all", "use fewer strategies or fewer values", f"invade L3 ALLC ALLD {MODEL}"),
    ("compete L3:2 ALLD:4 --population 7", "leave it out", f"compete L3:2 ALLD:4 {SHORT_MIX}"),
    (
        "compete L3:2 ALLD:4 --population 6,7",
        r"multiples of (\d+)",
        f"compete L3:2 ALLD:4 --population 6,{{0}} {SHORT_MIX}",
    ),
    (
        "evolve L3 ALLD --population 3000",
        "use fewer players",
        f"evolve L3 ALLD --population 4 {MODEL}",
    ),
    (
        "evolve leading-eight --mutation 0.1",
        "leave it out",
        f"evolve leading-eight --population 3 {SHORT_MIX}",
    ),
    ("evolve L3 ALLD --mutation 1e-200", "leave it out", f"evolve L3 ALLD --population 4 {MODEL}"),
]

OPTIONS = [
    (
        "predict L3 --threads 2",
        r"leave it out, or use a command that has it: (\w+)",
        "predict L3",
        f"{{0}} L3 {SHORT_RUN}",
    ),
    (
        "invade L3 ALLD --benefit 2",
        r"a command that has it: (\w+)",
        f"{{0}} L3:1 --benefit 2 {MODEL}",
    ),
    (
        "sweep L3 --mu 0.1 --mu 0.2",
        r"give it once, with any list of values as in (--mu) A,B",
        "sweep L3 {0} 0.1,0.2 --model ar",
    ),
    ("predict L3 --epsilom 0.2", r"Did you mean.*?(--\w+)", "predict L3 {0} 0.2"),
    ("predict L3 --q 0.5", r"the observation rate is (\w+)", "predict L3 --{0} 0.5"),
    ("predict L3 --model best", r"is not one of (\w+)", "predict L3 --model {0}"),
    (f"{SWEEP} --plot a.jpg", r"must end in (\.\w+)", f"{SWEEP} --plot a{{0}}"),
    (f"{SWEEP} --csv --public", r"right after (--\w+)", f"{SWEEP} {{0}} a.csv --public"),
    (
        f"{SWEEP} --against epsilon",
        "also give --plot FILE",
        f"{SWEEP} --against epsilon --plot a.svg",
    ),
    (
        f"{SWEEP} --by mu",
        "also give --plot FILE, and values",
        f"{SWEEP} --by mu --mu 0.1,0.2 --plot a.svg",
    ),
    (
        f"{SWEEP} --mu 0.1,0.2 --against mu --by mu --plot a.svg",
        "name two different settings",
        f"{SWEEP} --mu 0.1,0.2 --against mu --by epsilon --plot a.svg",
    ),
    (f"{SWEEP} --by epsilon --plot a.svg", "or leave out --by", f"{SWEEP} --plot a.svg"),
    (
        "compete L3:3 --value payoff",
        "also give --plot FILE",
        f"compete L3:3 --value payoff --plot a.svg {MODEL}",
    ),
    (f"{SWEEP} --value r", "also give --plot FILE", f"{SWEEP} --value r --plot a.svg"),
    (
        "invade L3 ALLD --value r --plot a.svg",
        r"choose one of .* (\w+)$",
        f"invade L3 ALLD --value {{0}} --plot a.svg {MODEL}",
    ),
    (
        "evolve L3 ALLD --value fixation --plot a.svg",
        r"choose one of .* (\w+)$",
        f"evolve L3 ALLD --value {{0}} --plot a.svg --population 4 {MODEL}",
    ),
]

MECHANISMS = [
    (
        "predict L3 --witnesses 2 --psi 0.5",
        r"set psi to (\d)",
        "predict L3 --witnesses 2 --psi {0}",
    ),
    ("predict L3 --public --psi 0.5", r"set psi to (\d)", "predict L3 --public --psi {0}"),
    (
        f"compete L3:1 L6:1 --public {MODEL}",
        r"as in (--public-norm \w+)",
        f"compete L3:1 L6:1 --public {MODEL} {{0}}",
    ),
    (
        f"compete L3:1 L6:1 --public-norm L3 {MODEL}",
        "add (--public), or leave it out",
        f"compete L3:1 L6:1 --public-norm L3 {MODEL} {{0}}",
        f"compete L3:1 L6:1 {MODEL}",
    ),
    (
        "replicator GKBK/CD ALLD --epsilon 0 --mu 0.02 --execution-error 0.02",
        r"simulate these strategies with `(\w+)`",
        "{0} GKBK/CD ALLD --epsilon 0 --mu 0.02 --execution-error 0.02 --population 5",
    ),
    (
        "predict L3 --reach 0.5",
        "set one of them, or leave reach out",
        "predict L3 --reach 0.5 --gossip 0.1",
        "predict L3",
    ),
    (
        "predict L3 --witnesses 3 --population 4",
        r"lower (\w+), or raise (\w+)",
        "predict L3 --{0} 2 --population 4",
        "predict L3 --witnesses 3 --{1} 5",
    ),
    (
        "simulate L3 --scores 2 --recipient-mu 0.1",
        "leave out one of them",
        f"simulate L3 --scores 2 {SHORT_RUN}",
    ),
]

MODELS = [
    ("predict L1", r"use (--model \w+), or the strategy (\S+),", "predict L1 {0}", "predict {1}"),
    (f"predict {NORM_OF_RECIPIENTS}", r"use (--model \w+)", f"predict {NORM_OF_RECIPIENTS} {{0}}"),
    ("predict L3 --recipient-mu 0.1", r"use (--model \w+)", "predict L3 --recipient-mu 0.1 {0}"),
    (
        "predict L3 --plot a.svg",
        r"only (--model \w+)",
        "predict L3 --plot a.svg --population 6 {0}",
    ),
    ("predict L3 --scores 2", "simulate the case instead", f"simulate L3 --scores 2 {SHORT_RUN}"),
    (
        "predict L3 --in-turns",
        "or leave out --in-turns",
        "predict L3",
        f"simulate L3 --in-turns {SHORT_RUN}",
    ),
    (
        "predict L3 --psi single --participants-observe",
        "or leave out --participants-observe",
        "predict L3 --psi single",
    ),
    (
        "predict L3 --model finite --gossip 0.1",
        "try another --model",
        "predict L3 --model ar --gossip 0.1",
    ),
    (
        "predict L3 --mu 1e-9",
        r"give exactly (\d), or a value at least (\S+)",
        "predict L3 --mu {0}",
        "predict L3 --mu {1}",
    ),
    (f"predict L3 --mu 1e-9 {MODEL}", r"give exactly (\d)", f"predict L3 --mu {{0}} {MODEL}"),
    (
        f"predict L3 --gossip 0.1 --psi single {MODEL}",
        "give --psi a number",
        f"predict L3 --gossip 0.1 --psi 0.5 {MODEL}",
    ),
    (
        f"predict L3 --witnesses 1 --reach 0 {MODEL}",
        r"replace --witnesses and --reach by (.*)",
        f"predict L3 {{0}} {MODEL}",
    ),
    (
        f"predict L3 --recipient-mu 0.1 --public {MODEL}",
        "leave out public",
        f"predict L3 --recipient-mu 0.1 {MODEL}",
    ),
    (
        f"compete leading-eight:1 {MODEL}",
        "leave out --model",
        f"compete leading-eight:1 {SHORT_MIX}",
    ),
]


def cases():
    return reciprocity.sweep("L3", epsilon=[0.1, 0.2], model="ar")


def plot(frame=None, **choices):
    return reciprocity.plot_sweep(cases() if frame is None else frame, **choices)


def solved_mix():
    return reciprocity.compete({"L3": 1}, model="infinite")


PYTHON = [
    (
        lambda: reciprocity.predict("L3", eps=0.2),
        r"did you mean (\w+)\?",
        lambda key: reciprocity.predict("L3", **{key: 0.2}),
    ),
    (
        lambda: reciprocity.predict("L3", threads=2),
        r"only other functions take it\); the settings are (\w+)",
        lambda key: reciprocity.predict("L3", **{key: 0.2}),
    ),
    (lambda: reciprocity.sweep("L3", epsilon=[]), "give at least one value", cases),
    (
        lambda: solved_mix().image_matrix(),
        r"the attribute `(\w+)`",
        lambda name: getattr(solved_mix(), name),
    ),
    (
        lambda: plot(solved_mix()),
        r"has the method (\w+)",
        lambda name: plot(getattr(solved_mix(), name)()),
    ),
    (
        lambda: plot(against="mu", by="mu"),
        "name two different",
        lambda: plot(against="epsilon", by="mu"),
    ),
    (lambda: plot(by="epsilon"), "leave out `by`", plot),
    (
        lambda: plot(limits=(0, 1)),
        "its second setting as `by`",
        lambda: plot(
            reciprocity.sweep("L3", model="ar", epsilon=[0.1, 0.2], mu=[0.1, 0.2]),
            by="mu",
            limits=(0, 1),
        ),
    ),
    (lambda: plot(value="x"), r"choose one of (\w+)", lambda value: plot(value=value)),
    (
        lambda: plot(cases()[["strategy", "epsilon"]].assign(mine=1)),
        "name a column as `value`",
        lambda: plot(cases()[["strategy", "epsilon"]].assign(mine=1), value="mine"),
    ),
    (
        lambda: plot(labels={"L3": "A", "SS": "B"}),
        "keep one of them",
        lambda: plot(labels={"L3": "A"}),
    ),
    (
        lambda: Config.read({"mu": []}),
        "give at least one value",
        lambda: Config.read({"mu": [0.1]}),
    ),
    (
        lambda: Config.read({"strategies": []}),
        r"give `(\w+)`",
        lambda name: Config.read({"strategies": name}),
    ),
    (
        lambda: Config.read({"strategies": ["1", "-1", "0", "0/1", "0"]}),
        r"as in \['(.*)'\]",
        lambda strategy: Config.read({"strategies": [strategy]}),
    ),
    (
        lambda: Config.read({"mu": "0:1:0.001"}),
        "use fewer values",
        lambda: Config.read({"mu": "0:0.1:0.002"}),
    ),
]

ALL_GOOD = "1,1,1\n1,1,1\n1,1,1"


def trace_from(name, content, **settings):
    """Trace from a start matrix in a file with this text, these bytes or this array."""
    if isinstance(content, np.ndarray):
        np.save(name, content)
    else:
        Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
    return reciprocity.trace("L3", start=name, steps=2, runs=2, **settings)


def short_simulation():
    return reciprocity.simulate(
        "L3", population=6, protocol="paper", max_runs=2, max_segments=5, segment_steps=50
    )


TRACES_AND_PANELS = [
    ("trace leading-eight", r"as in (\S+)", "trace {0} --steps 2 --runs 2"),
    (
        lambda: trace_from("a.csv", ALL_GOOD, population=4),
        "these must agree",
        lambda: trace_from("a.csv", ALL_GOOD, population=3),
    ),
    (
        lambda: trace_from("a.csv", "1,0,1\n1,1,-1\n1,1,1"),
        "only one of the two numbers",
        lambda: trace_from("a.csv", "1,0,1\n1,1,0\n1,1,1"),
    ),
    (
        lambda: trace_from("a.csv", ",a,b,c\nb,1,1,1\na,1,1,1\nc,1,1,1"),
        "sort both alike",
        lambda: trace_from("a.csv", ",a,b,c\na,1,1,1\nb,1,1,1\nc,1,1,1"),
    ),
    (
        lambda: trace_from("a.xlsx", b"PK\x03\x04\x00\x01\x02"),
        "save the matrix as CSV",
        lambda: trace_from("a.csv", ALL_GOOD),
    ),
    (
        lambda: trace_from("a.npy", np.ones((3, 3), object)),
        "save it again",
        lambda: trace_from("a.npy", np.ones((3, 3), object).astype(int)),
    ),
    (
        lambda: trace_from("a.csv", "1,0,1\n1,1,1\n1,1,1", public=True),
        "make all rows equal",
        lambda: trace_from("a.csv", ALL_GOOD, public=True),
    ),
    (
        lambda: short_simulation().plot(ax=Figure().subplots()),
        r"choose one with value=\W*(\w+)",
        lambda value: short_simulation().plot(ax=Figure().subplots(), value=value),
    ),
    (
        lambda: short_simulation().plot(value="x"),
        r"; choose \W*(\w+)",
        lambda value: short_simulation().plot(value=value),
    ),
]

OWN_STUDIES = [
    (
        lambda: Arguments.of(["--config", "mu=0", "--config", "psi=1"]),
        r"write (\S+) (\S+) (\S+)",
        lambda *words: Config.read(Arguments.of(words).entry_settings),
    ),
    (
        lambda: Arguments.of(["--config", "mu=0", "mu=1"]),
        r"as in '(.*)A,B(.*)'",
        lambda left, right: Config.read(Arguments.of(["-C", f"{left}0,1{right}"]).entry_settings),
    ),
    (
        lambda: OWN_KEYS["questions"].parse({"ask": "search"}),
        "write each name on an indented line",
        lambda: OWN_KEYS["questions"].parse({"mine": {"ask": "search"}}),
    ),
]

HINTS = [
    *OWN_STUDIES,
    *TRACES_AND_PANELS,
    *STRATEGIES_AND_SETS,
    *LISTS_AND_LIMITS,
    *OPTIONS,
    *MECHANISMS,
    *OWN_MECHANISMS,
    *MODELS,
    *PYTHON,
]

# The hints that have no row, each with the reason.
NOT_FOLLOWED = {
    "leave this setting on": "it leads to the plain `search`, which another test runs",
    "its messages above give the cause": "it advises no command",
    "try fewer `threads`": "it follows a lack of memory",
    "leave it out, or choose `protocol": "it leads to a run of the workflow",
    "list it in the config": "it leads to a run of the workflow",
    "split the study": "it leads to runs of the workflow",
    "unset it": "it is about an environment variable",
    "set the environment variable PYTHONUTF8=1": "it is about an environment variable",
    "set study in a config file": "it leads to a run of the workflow",
    "name a target before --config": "it leads to a run of the workflow",
}


def error_of(bad):
    """The message with which a bad command or call is refused."""
    if isinstance(bad, str):
        return command(*shlex.split(bad), ok=False).stderr.strip()
    with pytest.raises(reciprocity.ReciprocityError) as refusal:
        bad()
    return str(refusal.value)


def name_of(row):
    bad, hint, *_ = row
    return bad if isinstance(bad, str) else hint


@pytest.mark.slow
@pytest.mark.parametrize("row", HINTS, ids=name_of)
def test_a_hint_leads_to_a_command_that_works(row, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    bad, hint, *mended_commands = row
    message = error_of(bad)
    match = re.search(hint, message)
    assert match, message
    assert mended_commands
    for mended in mended_commands:
        if isinstance(mended, str):
            assert command(*shlex.split(mended.format(*match.groups()))).stdout
        else:
            assert mended(*match.groups()) is not None


def test_every_hint_in_the_library_has_a_row(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    messages = "\n".join(error_of(bad) for bad, *_ in HINTS)
    without_row = [
        f"{module}: {hint}"
        for hint, module in hints_in_library()
        if hint not in messages
        and for_shell(hint) not in messages
        and not hint.startswith(tuple(NOT_FOLLOWED))
    ]
    assert without_row == [], "add a row for each of these hints to tests/cli/test_hints.py"
