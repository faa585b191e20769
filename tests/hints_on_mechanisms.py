"""The rows of tests/cli/test_hints.py whose hints are about a user's own mechanism."""

from pathlib import Path

import reciprocity
from commands import command
from projects import ROOT

FILE = """\
import numpy as np
from reciprocity import mechanism
from reciprocity.steps import decide, meet, observe
from reciprocity.simulation.user_step.generations import anyone_else


def setup(world, random{setup_arguments}):
    return {memory}


{decorator}
def step(world, random{arguments}):
    donor, recipient = meet(world, random)
    helped = decide(world, random, donor, recipient)
    {observation}
    return donor, recipient, helped
{ending}
"""
WORKING_PARTS = {
    "setup_arguments": "",
    "memory": "None",
    "decorator": "@mechanism(setup=setup, compiled=False)",
    "arguments": ", rate=0.0",
    "observation": "observe(world, random, donor, recipient, helped)",
    "ending": "",
}
WRITES_128 = "world.memory.a[0] = 128"
SHORT_TRACE = {"population": 4, "steps": 2, "runs": 2}


def saved(name="mine.py", encoding="utf-8", **changed_parts):
    """Save the working mechanism with some of its parts changed, and return the file's name."""
    Path(name).write_text(FILE.format(**WORKING_PARTS | changed_parts), encoding)
    return name


def with_rate(**changed_parts):
    return saved(observation="observe(world, random, donor, recipient, rate < 1)", **changed_parts)


def trace(mechanism, strategy="L3", **settings):
    return reciprocity.trace(strategy, mechanism=mechanism, **SHORT_TRACE, **settings)


def trace_with(**changed_parts):
    return trace(saved(**changed_parts))


def evolve_with(**changed_parts):
    short = {"population": 3, "burn_in": 1, "sweeps": 100, "runs": 2}
    return reciprocity.evolve(["L3", "ALLD"], mechanism=saved(**changed_parts), **short)


def trace_command(parameter):
    options = [f"--{name}={value}" for name, value in SHORT_TRACE.items()]
    return command(
        "trace", "L3", "--mechanism", with_rate(), "--parameter", parameter, *options
    ).stdout


def nobody_helps(world, random):
    return 0, 1, False


IN_THE_FILE = [
    (lambda: trace_with(decorator=""), "put @mechanism on the line above", trace_with),
    (
        lambda: trace_with(ending="other = mechanism(setup)"),
        "give each its own file",
        trace_with,
    ),
    (lambda: trace_with(name="mine.ipynb"), "a file that ends in .py", trace_with),
    (
        lambda: trace_with(encoding="utf-16"),
        r"(UTF-8); save it",
        lambda to: trace_with(encoding=to),
    ),
    (
        lambda: trace_with(arguments=", *rates"),
        "as in `(.*)`",
        lambda argument: trace_with(arguments=f", {argument}"),
    ),
    (
        lambda: trace_with(arguments=", gossip=0.0"),
        "rename it in the step",
        lambda: trace_with(arguments=", talk=0.0"),
    ),
    (
        lambda: trace_with(setup_arguments=", size"),
        r"takes (\w+), .* add it with a default",
        lambda name: trace_with(setup_arguments=", size", arguments=f", {name}=1"),
    ),
    (
        lambda: trace_with(memory="np.zeros(3)"),
        "such as (.*)",
        lambda memory: trace_with(memory=memory),
    ),
    (
        lambda: trace_with(memory="{'1st': np.zeros(3)}"),
        "begins with a letter",
        lambda: trace_with(memory="{'first': np.zeros(3)}"),
    ),
    (
        lambda: trace_with(memory="{'count': 0}"),
        r"keep a single number as (\S+)",
        lambda array: trace_with(memory=f"{{'count': {array.replace('number', '0')}}}"),
    ),
    (
        lambda: trace_with(memory="{'a': DRAWN}", ending="DRAWN = np.random.random(3)"),
        "draw them in a setup",
        lambda: trace_with(memory="{'a': random.random(3)}"),
    ),
    (
        lambda: trace_with(observation="world.image[0, 1] = -1"),
        r"write True or (\w+)",
        lambda value: trace_with(observation=f"world.image[0, 1] = {value}"),
    ),
    (
        lambda: trace_with(memory="{'a': np.zeros(1, np.int8)}", observation=WRITES_128),
        r"such as (\S+)",
        lambda kind: trace_with(memory=f"{{'a': np.zeros(1, {kind})}}", observation=WRITES_128),
    ),
    (
        lambda: evolve_with(decorator="@mechanism(role_model=anyone_else)"),
        "take role_model out",
        evolve_with,
    ),
]

IN_THE_SETTINGS = [
    ("trace L3 --parameter rate", r"write it as (\S+),", trace_command),
    ("trace L3 --parameter rate=0 --parameter rate=1", r"as in (rate=1),2", trace_command),
    (
        "trace L3 --mechanism mine.py --rate 0.5",
        r"write --parameter (\w+)=VALUE",
        lambda name: trace_command(f"{name}=0.5"),
    ),
    (
        lambda: trace(saved(), rate=0.5),
        r"write parameters=\{'(\w+)'",
        lambda name: trace(with_rate(), parameters={name: 0.5}),
    ),
    (
        lambda: trace(saved(), parameters="rate:0.5"),
        r"write \{'(\w+)': (\S+)\}",
        lambda name, value: trace(with_rate(), parameters={name: value}),
    ),
    (
        lambda: trace(saved(arguments=", rate=1"), parameters={"rate": 0.5}),
        r"write (\S+) in the step's arguments",
        lambda argument: trace(with_rate(arguments=f", {argument}"), parameters={"rate": 0.5}),
    ),
    (
        lambda: trace(None, parameters={"rate": 0.5}),
        "name the mechanism too",
        lambda: trace(with_rate(), parameters={"rate": 0.5}),
    ),
    (
        lambda: trace(nobody_helps),
        "put @mechanism on the line above it",
        lambda: trace(reciprocity.mechanism(compiled=False)(nobody_helps)),
    ),
    (lambda: trace(saved(), gossip=0.5), "leave gossip out", trace_with),
    (
        lambda: trace(saved(observation=""), psi=0.5),
        r"call that, or set psi to (\d)",
        lambda off: trace(saved(observation=""), psi=off),
        lambda _: trace(saved(), psi=0.5),
    ),
    (
        lambda: trace(saved(), "GBBG/CD/GGGBGBGB"),
        "leave that rule out",
        lambda: trace(saved(), "GBBG/CD"),
    ),
    (
        lambda: reciprocity.predict("L3", mechanism=saved()),
        "simulate it instead",
        lambda: reciprocity.simulate(
            "L3",
            mechanism=saved(),
            population=4,
            protocol="paper",
            max_runs=2,
            max_segments=5,
            segment_steps=20,
        ),
    ),
]

PUNISHMENT = f"--mechanism {ROOT / 'docs/gallery/punishment.py'} --population 4 --steps 2 --runs 2"
IN_THE_TRAITS = [
    ("trace SJ+punishes", r"as in (\S+)", f"trace {{0}} {PUNISHMENT}"),
    ("trace SJ+punishes=1", "name the --mechanism too", f"trace SJ+punishes=1 {PUNISHMENT}"),
]

OWN_MECHANISMS = [*IN_THE_FILE, *IN_THE_SETTINGS, *IN_THE_TRAITS]
