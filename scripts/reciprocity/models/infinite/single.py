"""A single observer: the exact limit ψ → 0, where one number takes the place of a distribution.

A step then moves a reputation infinitely little, so chance averages out, and all followers of a
strategy have the same state. It has one reputation r_s for each assessment rule s, which changes by

    dr_s/dt = ⟨v_s⟩ − r_s.

The mean is over a donor's recipients and decisions. If observers also judge the recipient, that
role adds a term of the same form. The state ends with the share σ of the followers who like
themselves. Players judge themselves in every step, so σ settles long before a reputation moves.

`solvers/continuation.py` follows these equations from the start. The residents go first. Each rare
mutant is then followed by itself, among the residents at their equilibrium.

A *system* is what is followed together: the residents of a case, or one mutant. `states` is
[probe, system, player, variable], where the variables are each r_s and then σ, and the probes are
those of the solver.
"""

from dataclasses import dataclass, replace

import numpy as np

from reciprocity.conditions import SINGLE, Condition
from reciprocity.measures.agreement import minimal_agreement
from reciprocity.measures.sampling import Floats, Indices
from reciprocity.models.ar.equations import Value, empathic
from reciprocity.models.infinite import equations
from reciprocity.models.infinite.batches import Batch, BatchEquilibria
from reciprocity.models.solvers.continuation import Settled, settle

# How many times as fast as a reputation σ changes. No equilibrium depends on this number.
_SPEED_OF_SELF_IMAGES = 1e6
# In a meeting, arrays end with the axes [probe, system, player, partner].
_PLAYER, _PARTNER = -2, -1


def has_single_observer(condition: Condition) -> bool:
    """Whether one observer is all who judge. Witnesses and public assessment replace ψ."""
    return condition.psi == SINGLE and not (condition.witnesses or condition.public)


def single_equilibria(batch: Batch, good_at_start: Floats, condition: Condition) -> BatchEquilibria:
    """For each case, the equilibrium that its states reach from `good_at_start[case]`."""
    # [case, strategy, variable]
    start = np.empty((len(batch), batch.strategy_count, batch.rule_count + 1))
    start[:] = good_at_start[:, None, None]
    if not batch.keeps_self_images:
        start[..., -1] = 1

    # Where the equilibrium is approached slowly, as can happen without errors, the solver stops
    # just short of it. The second of these states adds its estimate of the remaining way.
    reached, beyond = start.copy(), start.copy()
    residents = _settle_residents(batch, start, condition)
    reached[:, batch.residents] = residents.values.reshape(start[:, batch.residents].shape)
    beyond[:, batch.residents] = residents.extrapolated.reshape(start[:, batch.residents].shape)
    converged = residents.converged
    if len(batch.mutants) > 0:
        shape = start[:, batch.mutants].shape
        mutants = _settle_mutants(batch, reached, condition)
        reached[:, batch.mutants] = beyond[:, batch.mutants] = mutants.values.reshape(shape)
        again = _settle_mutants(batch, beyond, condition)
        beyond[:, batch.mutants] = again.extrapolated.reshape(shape)
        converged = converged & (mutants.converged & again.converged).reshape(shape[:2]).all(axis=1)

    result, further = _measured(batch, reached, condition), _measured(batch, beyond, condition)
    result.error[:] = result.distance(further)
    result.change[:] = further.cooperation - result.cooperation
    result.stable[:] = residents.is_stable()
    result[~converged] = BatchEquilibria.unknown(batch)[~converged]
    return result


def _settle_residents(batch: Batch, start: Floats, condition: Condition) -> Settled:
    """Follow a system for each case, which holds the variables of all its residents."""
    residents = np.tile(batch.residents, (len(batch), 1))

    def drift(values: Value, cases: Indices) -> Value:
        states = values.reshape(*values.shape[:2], len(batch.residents), -1)
        change = _drift(batch[cases], residents[cases], states, states, condition)
        return change.reshape(values.shape)

    speeds = np.tile(_speeds(batch), len(batch.residents))
    return settle(drift, start[:, batch.residents].reshape(len(batch), -1), speeds)


def _settle_mutants(batch: Batch, start: Floats, condition: Condition) -> Settled:
    """Follow a system for each case and mutant, while the residents stay as they are in `start`."""
    case_of_system = np.repeat(np.arange(len(batch)), len(batch.mutants))
    mutant_of_system = np.tile(batch.mutants, len(batch))
    residents = start[:, batch.residents]

    def drift(values: Value, systems: Indices) -> Value:
        cases, mutants = case_of_system[systems], mutant_of_system[systems, None]
        states = values[:, :, None]
        return _drift(batch[cases], mutants, states, residents[None, cases], condition)[:, :, 0]

    return settle(drift, start[case_of_system, mutant_of_system], _speeds(batch))


def _speeds(batch: Batch) -> Floats:
    return np.array([*[1.0] * batch.rule_count, _SPEED_OF_SELF_IMAGES])


@dataclass(frozen=True)
class _Side:
    """One side of all meetings. Each array ends with the axes [probe, system, player, partner]."""

    reputations: Value  # [rule, …]
    self_image: Value  # σ
    follows: Floats  # [rule, …]: 1 for this side's own assessment rule, and 0 for the others
    assess: Floats  # [entry, …]: that rule
    act: Floats  # [entry, …]

    def opinion_of(self, other: "_Side") -> Value:
        """The chance that this side likes the other."""
        return (self.follows * other.reputations).sum(axis=0)


def _side(batch: Batch, strategies: Indices, states: Value, axis: int) -> _Side:
    """The followers of `strategies[system, player]`, laid along the axis _PLAYER or _PARTNER."""

    def laid_out(values: Value) -> Value:
        """From [probe, system, player, entry] to [entry, probe, system, player, partner]."""
        return np.expand_dims(np.moveaxis(values, -1, 0), _PLAYER + _PARTNER - axis)

    systems = np.arange(len(batch))[:, None]
    rules = np.array(batch.rule_of_strategy)[strategies]
    variables = laid_out(states)
    return _Side(
        reputations=variables[:-1],
        self_image=variables[-1],
        follows=laid_out(np.eye(batch.rule_count)[None, rules]),
        assess=laid_out(batch.assess[None, systems, rules]),
        act=laid_out(batch.act[None, systems, strategies]),
    )


def _drift(
    batch: Batch, strategies: Indices, states: Value, residents: Value, condition: Condition
) -> Value:
    """How the `states` of the `strategies[system, player]` change, when they meet the residents.

    The batch has a case for each system. The change of σ is without its greater speed.
    """
    player = _side(batch, strategies, states, _PLAYER)
    partner = _side(batch, np.tile(batch.residents, (len(batch), 1)), residents, _PARTNER)
    # [entry, rule, probe, system, player, partner]
    rules = batch.assess.transpose(2, 1, 0)[:, :, None, :, None, None]

    of_reputations, of_self_image = 0.0, 0.0
    for if_good, if_bad in _decisions(batch, player, partner, condition):
        decision = _either(player, if_good, if_bad)
        k = empathic(decision.likes_recipient, partner.reputations, condition)
        verdict = equations.judges_good(rules, player.reputations, k, decision.helped, condition)
        of_reputations += decision.chance * (verdict - player.reputations)

        stays_good = equations.good_self_image(player.assess, True, decision, condition)
        turns_good = equations.good_self_image(player.assess, False, decision, condition)
        of_self_image += (1 - player.self_image) * if_bad.chance * turns_good
        of_self_image -= player.self_image * if_good.chance * (1 - stays_good)

    if batch.judges_recipients:
        for if_good, if_bad in _decisions(batch, partner, player, condition):
            decision = _either(partner, if_good, if_bad)
            verdict = equations.judges_recipient_good(
                rules, partner.reputations, player.reputations, decision.helped, condition
            )
            of_reputations += decision.chance * (verdict - player.reputations)

            likes_donor = player.opinion_of(partner)
            own_verdict = equations.judges_recipient_good(
                player.assess, likes_donor, player.self_image, decision.helped, condition
            )
            of_self_image += decision.chance * (own_verdict - player.self_image)

    # Without self-images, σ stays 1.
    of_self_image = np.asarray(of_self_image) * batch.keeps_self_images
    by_partner = np.concatenate([of_reputations, of_self_image[None]])
    change = (by_partner * batch.shares[:, None, batch.residents]).sum(axis=_PARTNER)
    return np.moveaxis(change, 0, -1)


def _decisions(
    batch: Batch, donor: _Side, recipient: _Side, condition: Condition
) -> list[tuple[equations.Decision, equations.Decision]]:
    """Each decision twice: with its chance if the donor likes itself, and if it does not."""
    rule_shares = batch.shares @ np.eye(batch.rule_count)[list(batch.rule_of_strategy)]
    k_all = (rule_shares.T[:, None, :, None, None] * recipient.reputations).sum(axis=0)
    k_own_rule = donor.opinion_of(recipient)
    if_good, if_bad = (
        equations.decisions(donor.act, likes_self, k_own_rule, k_all, condition)
        for likes_self in (True, False)
    )
    return list(zip(if_good, if_bad, strict=True))


def _either(
    donor: _Side, if_good: equations.Decision, if_bad: equations.Decision
) -> equations.Decision:
    """The decision with its chance among all these donors, whatever they think of themselves."""
    chance = donor.self_image * if_good.chance + (1 - donor.self_image) * if_bad.chance
    return replace(if_good, chance=chance)


def _measured(batch: Batch, states: Floats, condition: Condition) -> BatchEquilibria:
    """The values at the `states[case, strategy, variable]`, as yet without an error."""
    strategies = np.tile(np.arange(batch.strategy_count), (len(batch), 1))
    donor = _side(batch, strategies, states[None], _PLAYER)
    recipient = _side(batch, strategies, states[None], _PARTNER)
    helps = sum(
        _either(donor, if_good, if_bad).chance
        for if_good, if_bad in _decisions(batch, donor, recipient, condition)
        if if_good.helped
    )
    equilibria = BatchEquilibria.unknown(batch)
    equilibria.image[:] = states[..., :-1].swapaxes(1, 2)
    equilibria.cooperation[:] = np.asarray(helps)[0].clip(0, 1)
    equilibria.a[:] = (batch.shares * minimal_agreement(states[..., 0])).sum(axis=1)
    return equilibria
