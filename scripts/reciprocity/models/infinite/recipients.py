"""The process in which observers also judge the recipient.

A player now changes in two roles. As a recipient it meets a donor, whose action depends on that
donor's strategy and self-image. So the pool is no longer everyone's law, but each resident's.
"""

from collections.abc import Sequence

import numpy as np

from reciprocity.conditions import Condition
from reciprocity.measures.sampling import Floats
from reciprocity.models.infinite.batches import Batch, Indices
from reciprocity.models.infinite.equations import judges_recipient_good, moved
from reciprocity.models.infinite.process import Process
from reciprocity.models.solvers.nodes import Nodes, contract


class WithRecipients(Process):
    """In its sums c is the case, d and t the donor's and the recipient's strategy, and a the
    action.
    """

    def __init__(self, batch: Batch, nodes: Sequence[Nodes], condition: Condition) -> None:
        super().__init__(batch, nodes, condition)
        # [case, action, the donor's node, the recipient's node before, and after]
        self._as_recipient = [
            axis.share_out(
                moved(
                    axis.places, self._judged(rules, axis.places[:, None], axis.places), self.rate
                )
            )
            for rules, axis in zip(self._assess, nodes, strict=True)
        ]
        # [case, strategy, σ, σ′, action, the donor's state]: recipients judge themselves too.
        own = np.array([[1.0], [0.0]])[: len(self.self_images)]
        good = np.stack(
            [self._judged(self._assess[x], self.states[x], own) for x in batch.axes], axis=1
        ).swapaxes(2, 3)
        self._self_images = np.stack(
            [good, 1 - good] if batch.self_images else [1 + 0 * good], axis=3
        )
        shares = batch.shares[:, self.residents, None, None, None]
        # [case, the donor's strategy, its σ, action, the recipient's state]
        self._acts = shares * self.chances[:, self.residents].sum(axis=3)

    def _judged(self, rules: Floats, r: Floats, k: Floats) -> Floats:
        each = [
            judges_recipient_good(rules[..., None, None], r, k, helped, self.condition)
            for helped, _ in self.outcomes
        ]
        return np.stack(each, axis=1)

    def pool(self, values: Floats, cases: Indices) -> Floats:
        return values.swapaxes(1, 2).reshape(len(cases), values.shape[2], -1)

    def generator(self, residents: Floats, cases: Indices, strategies: Indices) -> Floats:
        donors = (
            residents[:, None, None, None, :, :, None]
            * self._self_images[cases][:, strategies, :, :, None, None]
        )
        moves = contract(
            donors, [m[cases, None, None, None, None, None] for m in self._as_recipient]
        )
        step = np.einsum("cdvak,ctsudvakj->ctskuj", self._acts[cases], moves)
        size = residents.shape[2] * residents.shape[3]
        mass = np.einsum("cd,cdvr->c", self.batch.shares[cases][:, self.residents], residents)
        change = step.reshape(*step.shape[:2], size, size) - mass[:, None, None, None] * np.eye(
            size
        )
        return np.asarray(super().generator(residents, cases, strategies) + change / self.rate)

    def response(self, laws: Floats, cases: Indices) -> Floats:
        shares = self.batch.shares[cases][:, self.residents]
        met = laws[:, :, :, None, None, None] * self._acts[cases, None, None]
        moves = [m[cases, None, None, None, None].swapaxes(-3, -2) for m in self._as_recipient]
        gained = np.einsum(
            "ctsuar,ctsdvarj->ctdvruj",
            self._self_images[cases][:, self.residents],
            contract(met, moves),
        )
        gained = gained.reshape(*gained.shape[:5], -1)
        as_donor = super().response(laws, cases) - laws.reshape(*laws.shape[:2], 1, -1) / self.rate
        total = (
            gained / self.rate + shares[:, None, :, None, None, None] * as_donor[:, :, None, None]
        )
        return np.asarray(total.reshape(*total.shape[:2], -1, total.shape[-1]))


def process_of(batch: Batch, nodes: Sequence[Nodes], condition: Condition) -> Process:
    return (WithRecipients if batch.assess.shape[2] > 8 else Process)(batch, nodes, condition)
