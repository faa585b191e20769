"""The paper's step as a mechanism, for the runs in which players change strategy."""

from dataclasses import replace

from numpy.random import Generator

from reciprocity.conditions import Condition
from reciprocity.mechanisms.definition import MechanismCondition, mechanism
from reciprocity.steps import World, decide, judge, meet, observe


@mechanism
def papers_step(world: World, random: Generator) -> tuple[int, int, bool]:
    donor, recipient = meet(world, random)
    helped = decide(world, random, donor, recipient)
    observe(world, random, donor, recipient, helped)
    return donor, recipient, helped


def _share_one_opinion(world: World, random: Generator) -> None:
    world.image[:] = world.image[0]


@mechanism(setup=_share_one_opinion)
def public_step(world: World, random: Generator) -> tuple[int, int, bool]:
    """All players have one assessment rule and the same opinions, so any can judge for all."""
    donor, recipient = meet(world, random)
    helped = decide(world, random, donor, recipient)
    world.image[:, donor] = judge(world, random, recipient, donor, recipient, helped)
    return donor, recipient, helped


def with_step(condition: Condition) -> MechanismCondition:
    """The condition with the user's step, or else with the paper's."""
    if isinstance(condition, MechanismCondition):
        return condition
    step = public_step if condition.public else papers_step
    with_self_images = replace(condition, participants_observe=condition.self_images, public=False)
    return MechanismCondition(**with_self_images.built_in_settings, mechanism=step, parameters=())
