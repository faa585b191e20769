"""The process in which observers also judge the recipient.

A player now changes in two roles, and its generator G is the sum of one for each. The donor's role
is that of `process.py`. As a recipient, the player meets a donor whose action depends on that
donor's strategy and self-image. So the pool can no longer be one distribution for everyone. It is
the list of all residents' weights, with the axes (resident, σ, state).

In this module the player who changes is the recipient. The letters of `einsum` are:

    c  case                         a  the action: 0 is help and 1 is refusal
    t  the recipient's strategy     d  the donor's strategy, a resident
    s  its self-image σ             v  the donor's self-image
    k  its state                    r  the donor's state
    u  its self-image σ′ afterwards
    j  its state′ afterwards

The model refuses empathy and witnesses here, so an outcome of `process.py` is just an action.
"""

from collections.abc import Sequence

import numpy as np

from reciprocity.conditions import Condition
from reciprocity.measures.sampling import Floats, Indices
from reciprocity.models.infinite.batches import Batch
from reciprocity.models.infinite.equations import judges_recipient_good, updated_reputation
from reciprocity.models.infinite.process import Process
from reciprocity.models.solvers.nodes import Nodes, contract


def process_of(batch: Batch, nodes: Sequence[Nodes], condition: Condition) -> Process:
    """The batch's process on these nodes, with the recipient's role if observers judge it."""
    if batch.judges_recipients:
        return WithRecipients(batch, nodes, condition)
    return Process(batch, nodes, condition)


class WithRecipients(Process):
    """The matrices of a batch on given nodes, where observers judge donor and recipient."""

    def __init__(self, batch: Batch, nodes: Sequence[Nodes], condition: Condition) -> None:
        super().__init__(batch, nodes, condition)
        self._share_times_action_chance = self._chances_of_donors_actions()
        self._self_image_chances = self._chances_of_new_self_image()
        self._recipient_moves = [self._moves_of_recipient(rule) for rule in range(len(nodes))]

    # The parts of a step that do not depend on the distributions. Each is computed once.

    def _chances_of_donors_actions(self) -> Floats:
        """The chance of each action of a resident donor, times that resident's share.

        The axes are [case, donor's strategy, donor's σ, action, recipient's state].
        """
        shares = self.batch.shares[:, self.resident_indices, None, None, None]
        action_chances = self.donor_chances[:, self.resident_indices].sum(
            axis=3
        )  # over the donor's σ′
        return np.asarray(shares * action_chances)

    def _verdicts_on_recipient(self, rule: int, r: Floats, k: Floats) -> Floats:
        """[case, action, …]: the share of a rule's observers who end up liking the recipient.

        They like the donor with chance r and the recipient with chance k. These two arrays
        broadcast to the last two axes.
        """
        rules = self._assess[rule][..., None, None]  # [entry, case, 1, 1]
        verdicts = [
            judges_recipient_good(rules, r, k, outcome.helped, self.condition)
            for outcome in self.outcomes
        ]
        return np.stack(verdicts, axis=1)

    def _chances_of_new_self_image(self) -> Floats:
        """The chance that a recipient ends with the self-image σ′, having judged itself.

        The axes are [case, strategy, σ, σ′, action, donor's state].
        """
        # A recipient judges as its rule's observers do, with σ as its opinion of the recipient.
        likes_self = np.array(self.self_images, dtype=float)[:, None]
        verdicts_by_strategy = [
            self._verdicts_on_recipient(rule, r=self.states[rule], k=likes_self)
            for rule in self.batch.rule_of_strategy
        ]
        # [case, strategy, σ, action, donor's state]
        good = np.stack(verdicts_by_strategy, axis=1).swapaxes(2, 3)
        if self.batch.keeps_self_images:
            return np.stack([good, 1 - good], axis=3)
        return np.stack([np.ones_like(good)], axis=3)

    def _moves_of_recipient(self, rule: int) -> Floats:
        """How one rule's observers move a recipient between that rule's nodes.

        The axes are [case, action, donor's node, recipient's node before, recipient's node after].
        """
        before = self.nodes[rule].places
        verdicts = self._verdicts_on_recipient(rule, r=before[:, None], k=before)
        return self.nodes[rule].share_out(updated_reputation(before, verdicts, self.psi))

    # What the solver asks for in each of its steps.

    def pool(self, vectors: Floats, cases: Indices) -> Floats:
        """Lay the residents' vectors end to end, since the pool is the list of all their weights.

        `vectors` is [case, resident, vector, (σ, state)], and the result is [case, vector, pool].
        """
        vector_count = vectors.shape[2]
        return vectors.swapaxes(1, 2).reshape(len(cases), vector_count, -1)

    def generator(self, residents: Floats, cases: Indices, strategies: Indices) -> Floats:
        """The matrix G of both roles together: [case, strategy, (σ, state), (σ′, state′)]."""
        step = self._step_as_recipient(residents, cases, strategies)
        # Subtracting the donors' total weight, and not 1, makes each row add up to exactly 0.
        # c case, d donor's strategy, v donor's σ, r donor's state
        total_weight = np.einsum("cd,cdvr->c", self.resident_shares(cases), residents)
        change = step - total_weight[:, None, None, None] * np.eye(step.shape[-1])
        as_donor = super().generator(residents, cases, strategies)
        return np.asarray(as_donor + change / self.psi)

    def _step_as_recipient(self, residents: Floats, cases: Indices, strategies: Indices) -> Floats:
        """The matrix T, with the axes of G, for recipients whose donors are the residents."""
        # The letters are those of the module's legend, and 1 is an axis that is broadcast.
        # [c, 1, 1, 1, d, v, 1, r]
        donors = residents[:, None, None, None, :, :, None]
        # [c, t, s, u, 1, 1, a, r]
        new_self_images = self._self_image_chances[cases][:, strategies, :, :, None, None]
        # The five new axes stand for t, s, u, d and v.
        moves_by_rule = [
            move[cases, None, None, None, None, None] for move in self._recipient_moves
        ]
        # Sum over the donor's state r, to [c, t, s, u, d, v, a, k, j].
        moves = contract(donors * new_self_images, moves_by_rule)
        # Sum over the donor's strategy d, its self-image v and its action a. In case c, this takes
        # a recipient of strategy t from self-image s and state k to self-image u and state j.
        step = np.einsum("cdvak,ctsudvakj->ctskuj", self._share_times_action_chance[cases], moves)
        size = len(self.self_images) * self.state_count
        return np.asarray(step.reshape(len(cases), len(strategies), size, size))

    def response(self, residents: Floats, cases: Indices) -> Floats:
        """The derivative of each resident's x · G by each weight of the pool.

        The axes are [case, resident, pool, (σ′, state′)]. Each weight of the pool belongs to a kind
        of partner: a strategy d with a self-image v and a state r.
        """
        case_count, resident_count = residents.shape[:2]
        size = len(self.self_images) * self.state_count

        # As a recipient, a resident gains the weight that arrives and loses the weight that it had.
        gained = self._arrivals_as_recipient(residents, cases) / self.psi
        lost = residents.reshape(case_count, resident_count, 1, size) / self.psi
        # `gained` has the partner's share in it already. The loss and the change as a donor do not,
        # and depend at most on the partner's state: [case, resident, that state, (σ′, state′)].
        by_partner_state = super().response(residents, cases) - lost
        partner_shares = self.resident_shares(cases)[:, None, :, None, None, None]

        # [case, resident, partner's strategy, partner's σ, partner's state, (σ′, state′)]
        derivative = gained + partner_shares * by_partner_state[:, :, None, None]
        return np.asarray(derivative.reshape(case_count, resident_count, -1, size))

    def _arrivals_as_recipient(self, residents: Floats, cases: Indices) -> Floats:
        """The residents' distributions after meeting each kind of donor, times that donor's share.

        The axes are [case, resident, donor's strategy, donor's σ, donor's state, (σ′, state′)].
        """
        # The product has the axes c, t, s, d, v, a, k of the module's legend.
        meetings = (
            residents[:, :, :, None, None, None]
            * self._share_times_action_chance[cases, None, None]
        )
        # `contract` sums over the first of a move's three nodes, so put the recipient's first. The
        # four new axes stand for t, s, d and v.
        moves_by_rule = [
            move[cases, None, None, None, None].swapaxes(-3, -2) for move in self._recipient_moves
        ]
        moved_recipients = contract(meetings, moves_by_rule)
        new_self_images = self._self_image_chances[cases][:, self.resident_indices]
        # Sum over the old self-image s and the action a. In case c, a donor of strategy d, with
        # self-image v and state r, takes recipients of strategy t to self-image u and state j.
        arrivals = np.einsum("ctsuar,ctsdvarj->ctdvruj", new_self_images, moved_recipients)
        return np.asarray(arrivals.reshape(*arrivals.shape[:5], -1))
