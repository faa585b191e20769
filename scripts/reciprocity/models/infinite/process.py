"""The equations as matrices, which act on distributions of reputations.

The followers of a strategy differ in their reputations, so the model holds a distribution over
players' states for each strategy. A distribution on [0, 1] is held as weights on a few *nodes*
(see `solvers/nodes.py`). With several assessment rules, the states are all combinations of one node
for each rule. When a step moves a player to a place between the nodes, its weight is shared out to
the nodes. One step is then a matrix T, as in a Markov chain, except that weights may be negative.

Write a strategy's distribution as a row vector x. With ψ the share who observe a step, x changes by

    dx/dt = x · G,  where G = (T − I) / ψ.

G is the *generator*. The unit of time is a *round*, in which each opinion is renewed once on
average. T depends on the recipients whom a donor meets, and so on the distribution of the whole
population, called the *pool*. This makes the equation nonlinear.

Beside those of `batches.py`, the arrays have these axes. The letter is the one used in `einsum`.

    c  case
    t  strategy, or resident
    s  σ        the donor's self-image before the step: 0 is good and 1 is bad. Where self-images
                are not kept, only 0 exists
    u  σ′       its self-image after the step
    a  outcome  what observers can tell of the donor; see `Outcome`
    i  state    the donor's state before the step
    j  state′   its state after the step
    k  the recipient's state. In the name of a variable, k is the recipient's reputation there
       pool     an entry of the pool, which is usually a state

`distributions` is always [case, strategy, σ, state], and `residents` is the same array for the
residents alone. Brackets, as in (σ, state), mean two axes that are flattened into one.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from reciprocity.conditions import Condition
from reciprocity.measures.agreement import minimal_agreement
from reciprocity.measures.sampling import Floats, Indices
from reciprocity.models.ar.equations import empathic
from reciprocity.models.infinite import equations
from reciprocity.models.infinite.batches import Batch
from reciprocity.models.infinite.single import has_single_observer
from reciprocity.models.solvers.nodes import Nodes, contract, product_weights

_GOOD, _BAD = 0, 1  # along the axes σ and σ′
SMALLEST_PSI = 1e-7  # stands for any smaller ψ, which would lose more to rounding than it gains

# Help rates that differ by less than a tolerance count as equal. The generator is divided by ψ,
# which magnifies rounding, so a tiny ψ has a wider one. A single observer needs no generator.
_TOLERANCE = 1e-9
_TOLERANCE_AT_TINY_PSI = 1e-6
_TINY_PSI = 1e-4


def rate_of(condition: Condition) -> float:
    """The generator's ψ: the limit of `Condition.update_rate` for many players.

    For a single observer that limit is 0, and `single.py` takes the place of this module.
    """
    rate = condition.reach if condition.witnesses else condition.psi
    return max(float(rate), SMALLEST_PSI)


def rounding(condition: Condition) -> float:
    """The difference between two help rates below which they count as equal."""
    if condition.public or has_single_observer(condition) or rate_of(condition) > _TINY_PSI:
        return _TOLERANCE
    return _TOLERANCE_AT_TINY_PSI


@dataclass(frozen=True)
class Outcome:
    """What observers can tell of a donor: its action and, with empathy, its opinion."""

    helped: bool
    likes_recipient: bool  # without empathy nothing reads this, and it is always True


@dataclass(frozen=True)
class Measures:
    """What is reported of some distributions. The fields are those of `BatchEquilibria`."""

    image: Floats
    cooperation: Floats
    a: Floats


@dataclass(frozen=True)
class _WitnessMove:
    """The chance that a certain number of the witnesses approve, and where the donor then goes."""

    chance: Floats  # [case, outcome, recipient's state, state]
    move: Floats  # [state, state′]


class Process:
    """The matrices of a batch on given nodes, where observers judge only the donor.

    The solver drops cases as they finish. So the methods take `cases`, the indices in the batch of
    the cases that their other arguments hold.
    """

    def __init__(self, batch: Batch, nodes: Sequence[Nodes], condition: Condition) -> None:
        self.batch = batch
        self.nodes = nodes  # for each rule
        self.condition = condition
        self.psi = rate_of(condition)
        self.resident_indices = batch.residents

        # [rule, state]: the share of that rule's followers who like a player in that state
        self.states = np.array(list(product(*(rule_nodes.places for rule_nodes in nodes)))).T
        # For each σ, whether the player likes itself.
        self.self_images = (True, False) if batch.keeps_self_images else (True,)
        # The outcomes with help are the first half.
        donor_likes_recipient = (True, False) if condition.empathy else (True,)
        self.outcomes = [
            Outcome(helped, likes) for helped in (True, False) for likes in donor_likes_recipient
        ]

        follows_rule = np.eye(len(nodes))[list(batch.rule_of_strategy)]  # [strategy, rule], 0 or 1
        self._rule_shares = batch.shares @ follows_rule  # [case, rule]
        self._assess = batch.assess.transpose(1, 2, 0)  # [rule, entry, case]

        # A step has two stages: the donor acts and judges itself, and then the observers move it.
        self.donor_chances = self._donor_chances()
        if condition.witnesses:
            self._witness_moves = self._moves_by_witnesses()
        else:
            self._observer_moves = [self._moves_by_observers(rule) for rule in range(len(nodes))]

    @property
    def state_count(self) -> int:
        return self.states.shape[1]

    def weights_at(self, reputations: Floats) -> Floats:
        """[…, state]: the weights that stand for one player with the `reputations[rule, …]`."""
        weights_by_rule = [
            rule_nodes.share_out(reputation)
            for rule_nodes, reputation in zip(self.nodes, reputations, strict=True)
        ]
        return product_weights(weights_by_rule)

    def resident_shares(self, cases: Indices) -> Floats:
        """[case, resident]: the shares of the population."""
        return self.batch.shares[cases][:, self.resident_indices]

    # The parts of a step that do not depend on the distributions. Each is computed once.

    def _donor_chances(self) -> Floats:
        """P(outcome, new self-image σ′ | old self-image σ, recipient's state), for a donor.

        The axes are [case, strategy, σ, σ′, outcome, recipient's state]. Decisions that observers
        cannot tell apart have the same outcome, so their chances add up.
        """
        batch, condition = self.batch, self.condition
        rule_of_strategy = list(batch.rule_of_strategy)
        # The tables are [entry, case, strategy, 1]. The last axis is for the recipient's state.
        act = np.moveaxis(batch.act, -1, 0)[..., None]
        assess = np.moveaxis(batch.assess[:, rule_of_strategy], -1, 0)[..., None]
        # The share who like the recipient: among those with the donor's rule, and among everyone.
        k_own_rule = self.states[rule_of_strategy]  # [strategy, recipient's state]
        k_all = (self._rule_shares @ self.states)[:, None]  # [case, 1, recipient's state]

        sigmas = len(self.self_images)
        chances = np.zeros(
            (len(batch), batch.strategy_count, sigmas, sigmas, len(self.outcomes), self.state_count)
        )
        for sigma, likes_self in enumerate(self.self_images):
            for decision in equations.decisions(act, likes_self, k_own_rule, k_all, condition):
                outcome = self._outcome_index(decision)
                if batch.keeps_self_images:
                    good = equations.good_self_image(assess, likes_self, decision, condition)
                    chances[:, :, sigma, _GOOD, outcome] += decision.chance * good
                    chances[:, :, sigma, _BAD, outcome] += decision.chance * (1 - good)
                else:
                    chances[:, :, sigma, _GOOD, outcome] += decision.chance
        return chances

    def _outcome_index(self, decision: equations.Decision) -> int:
        """The place in `outcomes` of what observers can tell of this decision."""
        likes_recipient = decision.likes_recipient if self.condition.empathy else True
        return self.outcomes.index(Outcome(decision.helped, likes_recipient))

    def _verdicts(self, rule: int, reputations: Floats) -> Floats:
        """A rule's v_s, for donors and recipients with each of these reputations.

        The axes are [case, outcome, recipient's reputation, donor's reputation].
        """
        assess = self._assess[rule][..., None, None]  # [entry, case, 1, 1]
        verdicts = []
        for outcome in self.outcomes:
            # With empathy, some observers take the donor's opinion of the recipient for their own.
            k = empathic(outcome.likes_recipient, reputations[:, None], self.condition)
            verdicts.append(
                equations.judges_good(assess, reputations, k, outcome.helped, self.condition)
            )
        return np.stack(verdicts, axis=1)

    def _moves_by_observers(self, rule: int) -> Floats:
        """How one rule's observers move a donor between that rule's nodes.

        The axes are [case, outcome, recipient's node, donor's node before, donor's node after].
        The rules move a donor independently, so the whole move is the product of theirs.
        """
        before = self.nodes[rule].places
        after = equations.updated_reputation(before, self._verdicts(rule, before), self.psi)
        return self.nodes[rule].share_out(after)

    def _moves_by_witnesses(self) -> list[_WitnessMove]:
        """A move for each number of approving witnesses. All rules' followers hear the same."""
        # The chance that a witness, who is drawn from all players, approves of the donor.
        v_all = sum(
            self._rule_shares[:, rule, None, None, None] * self._verdicts(rule, reputations)
            for rule, reputations in enumerate(self.states)
        )
        moves = []
        for report in equations.witness_reports(v_all, self.condition.witnesses):
            after = equations.updated_reputation(self.states, report.approval, self.psi)
            moves.append(_WitnessMove(chance=report.chance, move=self.weights_at(after)))
        return moves

    # What the solver asks for in each of its steps.

    def pool(self, vectors: Floats, cases: Indices) -> Floats:
        """Add up the residents' weights, each by its share, to those of the whole population.

        The solver does this for several vectors at once, such as the residents' rates of change.
        `vectors` is [case, resident, vector, (σ, state)], and the result is [case, vector, pool].
        A recipient's self-image does not matter, so σ is summed out. `recipients.py` keeps it.
        """
        by_self_image = vectors.reshape(*vectors.shape[:3], -1, self.state_count)
        by_state = by_self_image.sum(axis=3)
        # c case, t resident, v vector, k state
        return np.asarray(np.einsum("ct,ctvk->cvk", self.resident_shares(cases), by_state))

    def generator(self, residents: Floats, cases: Indices, strategies: Indices) -> Floats:
        """The matrix G of these strategies, in a population with the residents' distributions.

        The axes are [case, strategy, (σ, state), (σ′, state′)].
        """
        # c case, t resident, s σ, k state
        recipients = np.einsum("ct,ctsk->ck", self.resident_shares(cases), residents)
        step = self._step_as_donor(recipients, cases, strategies)
        # T is proportional to the pool's total weight, which is 1 only up to rounding. Subtracting
        # that total in place of 1 makes every row of G sum to 0.
        total_weight = recipients.sum(axis=1)
        change = step - total_weight[:, None, None, None] * np.eye(step.shape[-1])
        if self.condition.gossip:
            # Gossip treats all strategies alike, and leaves self-images as they are.
            same_self_image = np.eye(len(self.self_images))
            change += np.kron(same_self_image, self._change_by_gossip(cases))[:, None]
        return np.asarray(change / self.psi)

    def _step_as_donor(self, recipients: Floats, cases: Indices, strategies: Indices) -> Floats:
        """The matrix T, with the axes of G, for donors who meet the `recipients[case, state]`."""
        # [case, strategy, σ, σ′, outcome, recipient's state]
        meetings = self.donor_chances[cases][:, strategies] * recipients[:, None, None, None, None]
        # Sum over outcomes and recipients, to [case, strategy, σ, σ′, state, state′].
        if self.condition.witnesses:
            # c case, t strategy, s σ, u σ′, a outcome, k recipient's state, i donor's state
            moves = sum(
                np.einsum("ctsuak,caki->ctsui", meetings, report.chance[cases])[..., None]
                * report.move
                for report in self._witness_moves
            )
        else:
            # The three new axes stand for the strategy, σ and σ′.
            moves_by_rule = [move[cases, None, None, None] for move in self._observer_moves]
            moves_by_outcome = contract(meetings, moves_by_rule)
            moves = moves_by_outcome.sum(axis=4)
        size = len(self.self_images) * self.state_count
        return np.swapaxes(moves, 3, 4).reshape(len(cases), len(strategies), size, size)

    def _change_by_gossip(self, cases: Indices) -> Floats:
        """[case, state, state′]: what gossip about a player adds to T − I."""
        r_all = self._rule_shares[cases] @ self.states
        step = np.zeros((len(cases), self.state_count, self.state_count))
        for report in equations.gossip_reports(r_all):
            after = equations.updated_reputation(self.states, report.approval, self.condition.reach)
            step += report.chance[..., None] * self.weights_at(after)
        return np.asarray(self.condition.gossip * (step - np.eye(self.state_count)))

    def response(self, residents: Floats, cases: Indices) -> Floats:
        """The derivative of each resident's x · G by each weight of the pool.

        Apart from gossip, which does not depend on the pool, G is linear in the pool. So this is
        the resident's change as a donor if all recipients were in one state: its
        distribution after the step, less the one before, over ψ.
        The axes are [case, resident, pool, (σ′, state′)].
        """
        # [case, resident, σ, outcome, state]
        donors = np.repeat(residents[:, :, :, None], len(self.outcomes), axis=3)
        # Sum over the donor's state, to [case, resident, σ, outcome, recipient's state, state′].
        if self.condition.witnesses:
            moved_donors = sum(
                (donors[..., None, :] * report.chance[cases, None, None]) @ report.move
                for report in self._witness_moves
            )
        else:
            # A move ends in the axes [recipient, donor before, donor after]. `contract` sums over
            # the first of them, so the first two change places.
            moves_by_rule = [
                move[cases, None, None].swapaxes(-3, -2) for move in self._observer_moves
            ]
            moved_donors = contract(donors, moves_by_rule)
        chances = self.donor_chances[cases][:, self.resident_indices]
        # c case, t resident, s σ, u σ′, a outcome, k recipient's state, j donor's state′
        after = np.einsum("ctsuak,ctsakj->ctkuj", chances, moved_donors)
        change = after - residents[:, :, None]
        return np.asarray(change.reshape(*change.shape[:3], -1) / self.psi)

    def measure(self, distributions: Floats) -> Measures:
        """The opinions, help rates and agreement that follow from all strategies' distributions."""
        by_state = distributions.sum(axis=2)  # [case, strategy, state]
        by_self_image = distributions.sum(axis=3)  # [case, strategy, σ]

        chances_with_help = self.donor_chances[..., : len(self.outcomes) // 2, :]
        help_by_self_image = chances_with_help.sum(axis=(3, 4))  # over σ′ and those outcomes
        # c case, t donor's strategy, s σ, k recipient's state
        help_by_state = np.einsum("cts,ctsk->ctk", by_self_image, help_by_self_image)

        # Two followers of the first rule agree about a player with the chance r² + (1 − r)².
        agreement_about_strategy = by_state @ minimal_agreement(self.states[0])
        # c case, t strategy
        agreement = np.einsum("ct,ct->c", self.batch.shares, agreement_about_strategy)

        return Measures(
            image=self.states @ by_state.swapaxes(1, 2),
            cooperation=help_by_state @ by_state.swapaxes(1, 2),
            a=agreement,
        )
