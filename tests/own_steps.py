"""Mechanisms that several test files share, so that each is compiled only once in a process."""

from pathlib import Path
from textwrap import indent

import reciprocity
from reciprocity import mechanism
from reciprocity.steps import decide, meet, observe


@mechanism
def forgetting(world, random, rate=0.0, times=1):
    """The paper's step. With the chance `rate`, all then think well of the donor, `times` over."""
    donor, recipient = meet(world, random)
    helped = decide(world, random, donor, recipient)
    observe(world, random, donor, recipient, helped)
    for _ in range(times):
        if random.random() < rate:
            for observer in range(world.population):
                world.image[observer, donor] = True
    return donor, recipient, helped


def reputation_under_forgetting(population, rate, times=1):
    """The exact r of a norm that finds everyone bad, at μ = 0 and ψ = 1.

    A recipient does not observe. So an opinion is good if the last meeting that changed it was
    forgotten, and a meeting changes it unless its holder is the recipient and nobody forgets.
    """
    forgotten = 1 - (1 - rate) ** times
    return forgotten / (1 - (1 - forgotten) / (population - 1))


FILE = """\
import numba
import numpy as np
from reciprocity import mechanism
from reciprocity.steps import decide, meet, observe
{top}

@mechanism(setup={setup}, compiled={compiled})
def step(world, random, {parameters}):
    donor, recipient = meet(world, random)
    helped = decide(world, random, donor, recipient)
{body}
    return donor, recipient, bool(helped)
"""


def saved_step(
    body, top="", name="mine.py", parameters="", setup=False, observes=True, compiled=True
):
    """Save the paper's step with some further lines before the observation. Return its file."""
    if observes:
        body += "\nobserve(world, random, donor, recipient, bool(helped))"
    parts = {"top": top, "parameters": parameters, "compiled": compiled}
    setup = "setup" if setup else None
    Path(name).write_text(FILE.format(body=indent(body, "    "), setup=setup, **parts))
    return name


def short_trace(step, strategy="staying", **settings):
    return reciprocity.trace(strategy, mechanism=step, steps=200, runs=2, population=10, **settings)
