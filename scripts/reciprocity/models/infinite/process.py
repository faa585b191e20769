"""The equations on nodes, where they are matrices.

A strategy's followers have a law, laws[case, strategy, σ, state], with σ = 0 for a good self-image.
It changes by law · T − law, where T depends on the law of the recipients, that of everyone.
"""

from collections.abc import Sequence
from itertools import product

import numpy as np

from reciprocity.conditions import SINGLE, Condition
from reciprocity.measures.agreement import minimal_agreement
from reciprocity.measures.sampling import Floats
from reciprocity.models.ar.equations import empathic
from reciprocity.models.infinite import equations
from reciprocity.models.infinite.batches import Batch, Indices
from reciprocity.models.solvers.nodes import Nodes, contract, product_weights

SMALLEST_PSI = 1e-7  # stands for the limit ψ → 0: less would lose more to rounding than it gains


def rate_of(condition: Condition) -> float:
    """The share of the opinions about a donor that a step renews."""
    rate = condition.reach if condition.witnesses else condition.psi
    return SMALLEST_PSI if rate == SINGLE else max(float(rate), SMALLEST_PSI)


def rounding(condition: Condition) -> float:
    """Differences of help rates below this are rounding, or the distance from the limit ψ → 0."""
    return 1e-9 if rate_of(condition) > 1e-4 else 1e-6


class Process:
    """The arrays begin with the case. Methods take `cases`, the indices of those to work on."""

    def __init__(self, batch: Batch, nodes: Sequence[Nodes], condition: Condition) -> None:
        self.batch, self.nodes, self.condition = batch, nodes, condition
        self.rate = rate_of(condition)
        self.states = np.array(list(product(*(axis.places for axis in nodes)))).T  # [axis, state]
        self.self_images = (True, False) if batch.self_images else (True,)
        self._followers = batch.shares @ np.eye(len(nodes))[list(batch.axes)]  # [case, axis]
        self._assess = batch.assess.transpose(1, 2, 0)  # [axis, entry, case]
        # What observers can tell of a donor: its action and, with empathy, its opinion.
        self.outcomes = list(
            product((True, False), (True, False) if condition.empathy else (True,))
        )
        self.residents = np.flatnonzero(batch.shares.any(axis=0))
        self.chances = self._chances()
        if condition.witnesses:
            self._witnessed = self._witnesses()
        else:
            self._moves = [self._moves_on(axis) for axis in range(len(nodes))]

    def at(self, places: Floats) -> Floats:
        """[…, state]: the weights of unit masses at places[axis, …]."""
        return product_weights(
            [axis.share_out(x) for axis, x in zip(self.nodes, places, strict=True)]
        )

    def _chances(self) -> Floats:
        """[case, strategy, σ, σ′, outcome, recipient's state]."""
        axes, kept = list(self.batch.axes), len(self.self_images)
        act = np.moveaxis(self.batch.act, -1, 0)[..., None]
        assess = np.moveaxis(self.batch.assess[:, axes], -1, 0)[..., None]
        k_own, k_all = self.states[axes], (self._followers @ self.states)[:, None]
        chances = np.zeros(
            (*self.batch.shares.shape, kept, kept, len(self.outcomes), k_own.shape[1])
        )
        for sigma, likes_self in enumerate(self.self_images):
            for likes, helped, p in equations.acts(act, likes_self, k_own, k_all, self.condition):
                good = equations.self_image(assess, likes_self, likes, helped, self.condition)
                outcome = self.outcomes.index((helped, likes or not self.condition.empathy))
                for after, q in enumerate((good, 1 - good) if kept == 2 else (1,)):
                    chances[:, :, sigma, after, outcome] += p * q
        return chances

    def _verdicts(self, axis: int, x: Floats) -> Floats:
        """[case, outcome, the recipient's place, the donor's]."""
        assess = self._assess[axis][..., None, None]
        each = [
            equations.judges_good(
                assess, x, empathic(likes, x[:, None], self.condition), helped, self.condition
            )
            for helped, likes in self.outcomes
        ]
        return np.stack(each, axis=1)

    def _moves_on(self, axis: int) -> Floats:
        """[case, outcome, the recipient's node, the donor's node before, and after]."""
        x = self.nodes[axis].places
        return self.nodes[axis].share_out(equations.moved(x, self._verdicts(axis, x), self.rate))

    def _witnesses(self) -> list[tuple[Floats, Floats]]:
        """For each outcome: its chance, indexed as the verdicts are, and its [before, after]."""
        v_all = sum(
            self._followers[:, axis, None, None, None] * self._verdicts(axis, x)
            for axis, x in enumerate(self.states)
        )
        return [
            (chance, self.at(equations.moved(self.states, approving, self.rate)))
            for chance, approving in equations.witness_outcomes(v_all, self.condition.witnesses)
        ]

    def pool(self, values: Floats, cases: Indices) -> Floats:
        """From [case, resident, row, (σ, state)], what matters of the residents: everyone's law."""
        by_state = values.reshape(*values.shape[:3], -1, self.states.shape[1]).sum(axis=3)
        return np.asarray(
            np.einsum("ct,ctrk->crk", self.batch.shares[cases][:, self.residents], by_state)
        )

    def generator(self, residents: Floats, cases: Indices, strategies: Indices) -> Floats:
        """(T − 1)/ψ as [case, strategy, (σ, state), (σ′, state′)], given the residents' laws."""
        everyone = np.einsum("ct,ctsk->ck", self.batch.shares[cases][:, self.residents], residents)
        weights = self.chances[cases][:, strategies] * everyone[:, None, None, None, None]
        if self.condition.witnesses:
            moves = sum(
                np.einsum("ctsuak,caki->ctsui", weights, chance[cases])[..., None] * move
                for chance, move in self._witnessed
            )
        else:
            moves = contract(weights, [m[cases, None, None, None] for m in self._moves]).sum(axis=4)
        size = len(self.self_images) * everyone.shape[1]
        step = np.swapaxes(moves, 3, 4).reshape(len(cases), len(strategies), size, size)
        change = step - everyone.sum(axis=1)[:, None, None, None] * np.eye(size)
        if self.condition.gossip:
            change += np.kron(np.eye(len(self.self_images)), self._gossip(cases))[:, None]
        return np.asarray(change / self.rate)

    def _gossip(self, cases: Indices) -> Floats:
        outcomes = equations.gossip_outcomes(self._followers[cases] @ self.states)
        step = sum(
            chance[..., None] * self.at(equations.moved(self.states, told, self.condition.reach))
            for chance, told in outcomes
        )
        return np.asarray(self.condition.gossip * (step - np.eye(self.states.shape[1])))

    def response(self, laws: Floats, cases: Indices) -> Floats:
        """How the residents' change depends on the pool: [case, resident, state, (σ′, state′)]."""
        each = np.repeat(laws[:, :, :, None], len(self.outcomes), axis=3)
        if self.condition.witnesses:
            ends = sum(
                (each[..., None, :] * chance[cases, None, None]) @ move
                for chance, move in self._witnessed
            )
        else:
            ends = contract(each, [m[cases, None, None].swapaxes(-3, -2) for m in self._moves])
        gained = np.einsum("ctsuak,ctsakj->ctkuj", self.chances[cases][:, self.residents], ends)
        return np.asarray((gained - laws[:, :, None]).reshape(*gained.shape[:3], -1) / self.rate)

    def measure(self, laws: Floats) -> tuple[Floats, Floats, Floats]:
        """The image, the cooperation and a, from the laws of all strategies."""
        reputations, self_images = laws.sum(axis=2), laws.sum(axis=3)
        helping = self.chances[..., : len(self.outcomes) // 2, :]
        helps = np.einsum("cts,ctsk->ctk", self_images, helping.sum(axis=(3, 4)))
        a = np.einsum(
            "ct,ct->c", self.batch.shares, reputations @ minimal_agreement(self.states[0])
        )
        return self.states @ reputations.swapaxes(1, 2), helps @ reputations.swapaxes(1, 2), a
