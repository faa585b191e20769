"""Many populations that live through the same events, one in each lane of the kernel."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reciprocity.conditions import SCORES_AND_RECIPIENTS, Condition, Start
from reciprocity.errors import InputError
from reciprocity.measures.sampling import Floats
from reciprocity.simulation.kernel.events import CHUNK, Events, run_key, words_for
from reciprocity.simulation.kernel.extended_events import ExtendedEvents
from reciprocity.simulation.kernel.extended_step import Switches, extended_player_for
from reciprocity.simulation.kernel.generator import new_stream
from reciprocity.simulation.kernel.jit import kernel, require_compiler
from reciprocity.simulation.kernel.lanes import WIDTH, Words, aligned_zeros
from reciprocity.simulation.kernel.masks import draw_masks, mask_plan
from reciprocity.simulation.kernel.packing import chance_levels, rule_masks
from reciprocity.simulation.kernel.step import deal, player_for
from reciprocity.simulation.lineups import Lineup
from reciprocity.simulation.protocols import MEASURES, Progress

# The settings beyond the paper that need no more than its step and other tables.
_IN_THE_PAPERS_STEP = {"start", "assessment_generosity", "action_generosity", "execution_error"}


@kernel
def add_means(sums: Words, population: int, done: int, steps: int, means: Floats) -> None:
    """Add up the chunk that follows `done` steps. After the last, divide into the MEASURES.

    a_i = r_i² + (1 − r_i)² is 1 − 2k(N − 1 − k)/(N − 1)². One division keeps r = 1 exact.
    """
    others = population - 1.0
    for lane in range(len(means)):
        for measure in range(3):
            before = means[lane, measure] if done else 0.0
            means[lane, measure] = before + sums[lane // WIDTH, measure, lane % WIDTH]
        if done + CHUNK >= steps:
            means[lane, 0] /= steps * others * population
            means[lane, 1] = 1 - 2 * means[lane, 1] / (steps * others * others * population)
            means[lane, 2] /= steps


class Populations:
    """After `begin`, lane i holds the population with lineup number `cases[i]`."""

    def __init__(
        self,
        lineups: Sequence[Lineup],
        condition: Condition,
        seed: int,
        progress: Progress | None = None,
    ) -> None:
        require_compiler()
        self.condition, self.seed, self.progress = condition, seed, progress
        self.size = len(lineups)
        population, tiles = condition.population, -(-len(lineups) // WIDTH)
        self._rules = rule_masks(lineups, condition)
        self.opinions = aligned_zeros(tiles, population, words_for(population), WIDTH)
        self.counts = aligned_zeros(tiles, population, WIDTH)
        self.totals = aligned_zeros(tiles, 2, WIDTH)
        self.assess, self.act, self.recipient = (
            aligned_zeros(tiles, *r.shape[1:], WIDTH) for r in self._rules
        )
        self.sums = aligned_zeros(tiles, len(MEASURES), WIDTH)
        self.helped = np.zeros((tiles, CHUNK), np.uint8)
        self._state = (self.opinions, self.counts, self.totals, self.assess, self.act)
        self.scores = aligned_zeros(*self.opinions.shape[:3], condition.scores.bit_length(), WIDTH)
        self._coins = aligned_zeros(words_for(population), population + WIDTH)
        self._means = np.zeros((len(lineups), len(MEASURES)))

        levels = chance_levels(lineups, condition)
        recipients = bool(condition.recipient_mu) or any(s.recipient for x in lineups for s, _ in x)
        if recipients and condition.scores:
            raise InputError(SCORES_AND_RECIPIENTS)
        news = bool(condition.pleasing or condition.witnesses or condition.gossip)
        switches = Switches(
            public=condition.public,
            empathy=condition.empathy > 0,
            scores=condition.scores > 0,
            recipients=recipients,
            chance_or_news=news or levels != ((1.0,),) * 3,
        )
        words = words_for(population)
        self._further: tuple[Any, ...] = ()
        self.extended = any(switches) or not _IN_THE_PAPERS_STEP.issuperset(condition.extensions)
        if self.extended:
            self.events: Events = ExtendedEvents(condition, levels)
            self._kernel = extended_player_for(words, self.events.span, switches)
            self._further = (self.recipient, self.scores, condition.scores)
        else:
            self.events = Events(condition)
            self._kernel = player_for(words, self.events.span)
        self._seat(np.arange(0))

    def begin(
        self, run: int | str, cases: Words | None = None, starts: Sequence[Start] | None = None
    ) -> None:
        """Start a run of some of the lineups: by default all, from the condition's start."""
        cases = np.arange(self.size) if cases is None else cases
        if not np.array_equal(cases, self.cases):
            self._seat(cases)
            tile, place = np.divmod(np.arange(len(cases)), WIDTH)
            for table, rule in zip(
                (self.assess, self.act, self.recipient), self._rules, strict=True
            ):
                table[tile, ..., place] = rule[cases]
        key = run_key(self.seed, self.condition, run)
        self.events.begin(key)
        draw_masks(
            new_stream(f"{key} start"), mask_plan(0.5), self._coins, self.condition.population
        )
        tossed, all_good = np.zeros((2, self.tiles, WIDTH), np.int64)
        for mask, start in ((tossed, "random"), (all_good, "good")):
            if starts is not None:
                mask.reshape(-1)[: len(cases)] = [-(chosen == start) for chosen in starts]
            elif self.condition.start == start:
                mask[:] = -1
        if self.condition.public:
            self._coins[:] = -(self._coins[0] & 1)
        keeps_self_images = self.condition.self_images
        deal(*self._state[:3], self.tiles, self._coins, tossed, all_good, keeps_self_images)
        np.invert(self.opinions[:, :, :, None], out=self.scores)  # a good start is 0, a bad one −1

    def advance(self, steps: int, watch: Callable[[int], None] | None = None) -> Floats:
        """Play on, and return [lane, measure], averaged over the steps. The next call reuses it.

        `watch` is called after each chunk, while its events and the help given are still at hand.
        """
        means, play = self.means, self.playing
        for done in range(0, steps, CHUNK):
            chunk = min(CHUNK, steps - done)
            self.events.draw(chunk)
            play(chunk)
            add_means(self.sums, self.condition.population, done, steps, means)
            if watch:
                watch(chunk)
            if self.progress:
                self.progress(chunk)
        return means

    def drop(self, finished: NDArray[np.bool_]) -> None:
        """Give the lanes of finished populations to those at the end, so that tiles fall idle."""
        left = len(finished) - np.count_nonzero(finished)
        gaps = np.flatnonzero(finished[:left])
        movers = left + np.flatnonzero(~finished[left:])
        (to_tile, to_place), (tile, place) = np.divmod(gaps, WIDTH), np.divmod(movers, WIDTH)
        for array in (*self._state, *self._further[:2]):
            array[to_tile, ..., to_place] = array[tile, ..., place]
        cases = self.cases[:left].copy()
        cases[gaps] = self.cases[movers]
        self._seat(cases)

    def image(self, lane: int) -> NDArray[np.bool_]:
        """The image matrix: [who judges, who is judged]."""
        words = np.ascontiguousarray(self.opinions[lane // WIDTH, ..., lane % WIDTH], "<i8")
        bits = np.unpackbits(words.view(np.uint8), axis=1, bitorder="little")
        return bits[:, : self.condition.population].T.view(bool)

    def kernel_arguments(self) -> tuple[object, ...]:
        """All but the number of steps."""
        return (
            *self._state,
            self.sums,
            self.helped,
            self.tiles,
            *self.events.arguments(),
            *self._further,
        )

    def _seat(self, cases: Words) -> None:
        self.cases, self.tiles = cases, -(-len(cases) // WIDTH)
        self.means = self._means[: len(cases)]
        self.playing = partial(self._kernel, *self.kernel_arguments())
