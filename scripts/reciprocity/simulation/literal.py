"""The definition of the simulation: one step, one observer at a time.

Nothing here is fast. The tests feed it the kernel's events and expect the kernel's matrices.
An image matrix is indexed [who judges, who is judged].
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from reciprocity.conditions import SINGLE, START_SHARE, Condition
from reciprocity.strategies.table import Strategy

Image = NDArray[np.bool_]


@dataclass
class Step:
    """Everything that chance decides in one time step."""

    donor: int
    recipient: int
    observers: list[int]
    misperceives: Sequence[bool]
    flips: Sequence[bool]
    # Whether a table entry with this probability comes true, for the donor and for an observer.
    acts: Callable[[float], bool]
    approves: Callable[[int, float], bool]

    # The extensions, all empty in the paper.
    asked: list[int] = field(default_factory=list)
    witnesses: list[int] = field(default_factory=list)
    adopted: dict[int, int] = field(default_factory=dict)  # listener: which verdict
    teller: int = 0
    subject: int = 0
    hearers: list[int] = field(default_factory=list)
    public: bool = False  # then player 0 is the one observer, and everyone adopts the verdict


def play(image: Image, strategies: Sequence[Strategy], step: Step) -> bool:
    """Update the image matrix, and return whether the donor helped."""
    donor, recipient = step.donor, step.recipient
    likes_recipient = _majority(image[step.asked, recipient], tie=image[donor, recipient])
    helps = step.acts(strategies[donor].helps(image[donor, donor], likes_recipient))

    for observer in step.observers:
        saw_help = helps != step.misperceives[observer]
        opinions = image[observer, donor], image[observer, recipient]
        good = step.approves(observer, strategies[observer].judges_good(*opinions, saw_help))
        image[observer, donor] = good != step.flips[observer]

    _spread_news(image, step)
    return helps


def measure(image: Image) -> tuple[float, float]:
    """r and a: the means of r_i, taken over the N − 1 others, and of a_i = r_i² + (1 − r_i)²."""
    reputations = (image.sum(axis=0) - image.diagonal()) / (len(image) - 1)
    return reputations.mean(), (reputations**2 + (1 - reputations) ** 2).mean()


def initial_image(random: np.random.Generator, condition: Condition) -> Image:
    share_good = START_SHARE[condition.start]
    image = random.random((condition.population, condition.population)) < share_good
    if condition.public:
        image[:] = image[0]
    if not condition.self_images:
        np.fill_diagonal(image, True)
    return image


def draw_step(random: np.random.Generator, condition: Condition) -> Step:
    population = condition.population
    donor, recipient = random.choice(population, 2, replace=False).tolist()
    others = [player for player in range(population) if player not in (donor, recipient)]
    if condition.witnesses or condition.psi == SINGLE:
        observers = random.choice(others, condition.witnesses or 1, replace=False).tolist()
    else:
        observers = [player for player in others if random.random() < float(condition.psi)]
    step = Step(
        donor,
        recipient,
        observers + [donor, recipient] * condition.participants_observe,
        misperceives=(random.random(population) < condition.epsilon).tolist(),
        flips=(random.random(population) < condition.mu).tolist(),
        acts=lambda probability: random.random() < probability,
        approves=lambda observer, probability: random.random() < probability,
    )

    def reached(subject: int) -> list[int]:
        return [p for p in range(population) if p != subject and random.random() < condition.reach]

    if condition.public:
        step.observers, step.public = [0], True
    if condition.pleasing:
        step.asked = random.choice(others, condition.pleasing, replace=False).tolist()
    if condition.witnesses:
        step.witnesses = observers
        step.adopted = {p: int(random.integers(condition.witnesses)) for p in reached(donor)}
    if random.random() < condition.gossip:
        step.teller, step.subject = random.choice(population, 2, replace=False).tolist()
        step.hearers = reached(step.subject)
    return step


def simulate(
    strategies: Sequence[Strategy], condition: Condition, steps: int, random: np.random.Generator
) -> NDArray[np.float64]:
    """[step, (r, a, help)] of one run, in which player i follows `strategies[i]`."""
    tables = [strategy.under(condition) for strategy in strategies]
    image = initial_image(random, condition)
    course = np.empty((steps, 3))
    for time in range(steps):
        helps = play(image, tables, draw_step(random, condition))
        course[time] = (*measure(image), helps)
    return course


def _majority(opinions: Image, tie: bool) -> bool:
    """Pleasing. With nobody asked it is a tie, and the donor follows their own opinion."""
    good, bad = np.count_nonzero(opinions), np.count_nonzero(~opinions)
    return tie if good == bad else bool(good > bad)


def _spread_news(image: Image, step: Step) -> None:
    """Public or shared assessment, then gossip."""
    if step.public:
        image[:, step.donor] = image[0, step.donor]
    verdicts = sorted(image[step.witnesses, step.donor], reverse=True)
    for listener, choice in step.adopted.items():
        if listener not in step.observers:
            image[listener, step.donor] = verdicts[choice]
    image[step.hearers, step.subject] = image[step.teller, step.subject]
