"""The rows and the columns of the image matrix of N players. See docs/model-finite.md."""

from dataclasses import dataclass

import numpy as np

from reciprocity.conditions import SINGLE, Condition
from reciprocity.measures.sampling import Flags, Floats
from reciprocity.models.ar.equations import StrategyTables, after_errors, cooperation, mix, verdict

# One observer's row of the image matrix, as a birth–death chain.
#
# The row holds k good opinions about the n = N − 1 other players. It gains one when the observer
# comes to like a donor whom it disliked, and loses one in the opposite case. Arrays are indexed
# [k, case].
#
# The kinship κ says how alike two rows are. If an observer likes a share x of the players, the
# donor likes a recipient with chance r + κ(1 − x) if the observer does, and r − κx if the observer
# does not. Over all recipients, that averages to r.

_GG, _GB, _BG, _BB = range(4)  # the entries of `after_errors`: opinions of donor and recipient

_PROBED_SHARES = np.linspace(0.001, 0.999, 500)  # where the most likely row is looked for
_CAMP_DISTANCE = 0.01  # from r to the most likely row's share; five times the probes' spacing

# Lower bounds that keep logarithms and quotients finite where opinions never change.
_SMALLEST_RATE = 1e-100
_SMALLEST_TURNOVER = 1e-12
_SMALLEST_VARIANCE = 1e-300
_SMALLEST_WITHIN = 1e-10


@dataclass(frozen=True)
class Row:
    """A summary of the stationary distribution of a row.

    `within` and `between` are given as shares of the variance of one opinion, mean · (1 − mean).
    """

    mean: Floats  # of k/n, the share of good opinions
    within: Floats  # E, the chance to be good about one given player and bad about another
    between: Floats  # the variance of k/n, which tells observers apart
    relaxation: Floats  # λ, how fast k forgets its past, per update of each opinion


def judged_good(
    liked_share: Floats,
    r: Floats,
    kinship: Floats,
    tables: StrategyTables,
    condition: Condition,
    *,
    likes_donor: bool,
) -> Floats:
    """F: the chance that an observer likes the donor after watching it with a random recipient.

    The observer likes `liked_share` of the recipients. `likes_donor` is its earlier opinion.
    """
    after_help = after_errors(True, tables, condition)
    after_refusal = after_errors(False, tables, condition)

    def chance_of_good(entry: int, donor_likes_recipient: Floats) -> Floats:
        helps = cooperation(np.clip(donor_likes_recipient, 0, 1), tables, condition)
        return mix(helps, after_help[entry], after_refusal[entry])

    if_recipient_liked = chance_of_good(
        entry=_GG if likes_donor else _BG, donor_likes_recipient=r + kinship * (1 - liked_share)
    )
    if_recipient_disliked = chance_of_good(
        entry=_GB if likes_donor else _BB, donor_likes_recipient=r - kinship * liked_share
    )
    return mix(liked_share, if_recipient_liked, if_recipient_disliked)


def stationary_row(r: Floats, kinship: Floats, tables: StrategyTables, condition: Condition) -> Row:
    """The row in the long run, among players with this r and κ. Exact for AllC and AllD."""
    n = condition.population - 1
    k = np.arange(n)[:, None]
    liked_share = k / (n - 1)  # of the n − 1 possible recipients, who exclude the donor

    # A row is a little more like that of a liked donor than like that of a disliked one.
    triad = triad_kinship(r, kinship, tables, condition)
    kinship_if_disliked = kinship - triad * liked_share
    kinship_if_liked = kinship + triad * (1 - liked_share)
    turns_good = judged_good(
        liked_share, r, kinship_if_disliked, tables, condition, likes_donor=False
    )
    stays_good = judged_good(liked_share, r, kinship_if_liked, tables, condition, likes_donor=True)

    up = (n - k) * turns_good  # the rate from k to k + 1
    down = (k + 1) * (1 - stays_good)  # the rate from k + 1 to k
    return _summarise_row(_stationary_distribution(up, down), up)


def _stationary_distribution(up: Floats, down: Floats) -> Floats:
    """P(k) for k from 0 to n, by detailed balance: P(k + 1) / P(k) = up[k] / down[k]."""
    log_weight_of_zero = np.zeros_like(up[0])
    log_weights = np.vstack([log_weight_of_zero, _cumulative_log_ratios(up, down)])
    weights = np.exp(log_weights - log_weights.max(axis=0))
    return weights / weights.sum(axis=0)


def _cumulative_log_ratios(up: Floats, down: Floats) -> Floats:
    """log(P(k + 1) / P(0)) for each k, in a birth–death chain with these rates."""
    ratios = np.maximum(up, _SMALLEST_RATE) / np.maximum(down, _SMALLEST_RATE)
    return np.cumsum(np.log(ratios), axis=0)


def _summarise_row(distribution: Floats, up: Floats) -> Row:
    """The moments of a row's distribution of k. `up` is its rate from k to k + 1."""
    n = len(distribution) - 1
    good_share = np.arange(n + 1) / n
    bad_share = 1 - good_share
    mean = good_share @ distribution
    opinion_variance = np.maximum(mean * (bad_share @ distribution), _SMALLEST_VARIANCE)

    # The factor n/(n − 1) makes the two players of E distinct.
    within = (good_share * bad_share) @ distribution / opinion_variance * n / (n - 1)
    within = np.clip(within, _SMALLEST_WITHIN, 1)
    between = 1 - within * (n - 1) / n

    # k relaxes at about its mean rate of upward steps, divided by its variance.
    mean_up_rate = (up * distribution[:-1]).sum(axis=0)
    variance_of_k = n * n * between * opinion_variance
    return Row(mean=mean, within=within, between=between, relaxation=mean_up_rate / variance_of_k)


def triad_kinship(
    r: Floats, kinship: Floats, tables: StrategyTables, condition: Condition
) -> Floats:
    """υ: how much higher an observer's kinship is with a liked donor than with a disliked one.

    Two rows overlap by chance, with variance of order 1/n. A norm that rewards agreeing with the
    observer turns that into liking, for as long as the three opinions involved last.
    """
    # How much helping raises the chance of a good verdict, by the opinions of donor and recipient.
    gg, gb, bg, bb = after_errors(True, tables, condition) - after_errors(False, tables, condition)
    extra_help_if_liked = tables.beta[0] - tables.beta[1]
    reward_for_agreeing = extra_help_if_liked * mix(r, gg - gb, bg - bb)

    # How fast an opinion is forgotten, in a typical row, which likes a share r of the players.
    stays_good = judged_good(r, r, kinship, tables, condition, likes_donor=True)
    turns_good = judged_good(r, r, kinship, tables, condition, likes_donor=False)
    turnover = np.maximum(1 - stays_good + turns_good, _SMALLEST_TURNOVER)

    n = condition.population - 1
    return np.asarray(reward_for_agreeing * (1 - kinship) ** 2 / (3 * n * turnover))


def splits_into_camps(
    r: Floats, kinship: Floats, tables: StrategyTables, condition: Condition
) -> Flags:
    """Whether the observers split into camps, so that their rows do not scatter around one mean.

    That is so if, as N → ∞, the most likely row has a share of good opinions other than r.
    """
    liked_share = _PROBED_SHARES[:, None]
    stays_good = judged_good(liked_share, r, kinship, tables, condition, likes_donor=True)
    turns_good = judged_good(liked_share, r, kinship, tables, condition, likes_donor=False)
    up = (1 - liked_share) * turns_good
    down = liked_share * (1 - stays_good)
    most_likely_share = _PROBED_SHARES[_cumulative_log_ratios(up, down).argmax(axis=0)]
    return np.asarray(abs(most_likely_share - r) > _CAMP_DISTANCE)


# The columns of the image matrix, which are the reputations.
#
# As in the A-R-model, the players form a lucky and an unlucky group, and one step moves the donor's
# reputation towards the observers' verdict. This part finds how that changes the variance V and the
# third central moment of the reputations of N players. An *offset* is a reputation minus the mean
# r.


@dataclass(frozen=True)
class Group:
    """The lucky or the unlucky players."""

    size: Floats  # as a share of the population
    offset: Floats


@dataclass(frozen=True)
class MomentChanges:
    """How the central moments of the reputations change, per observation."""

    variance: Floats
    third_moment: Floats


@dataclass(frozen=True)
class _Interactions:
    """Arrays [interaction, case], over the recipient's group, the action and the donor's group."""

    chance: Floats
    chance_by_help: Floats  # the derivative of `chance` by the donor's probability to help
    offset: Floats  # of the donor, before the step
    shift: Floats  # of the donor's offset, if everyone observes

    def mean(self, values: Floats) -> Floats:
        """The expected value over the interactions."""
        return (self.chance * values).sum(axis=0)


def all_observe(count: int, condition: Condition) -> float:
    """The chance that `count` given players, none the donor, all observe a step."""
    others = condition.population - 1
    if condition.psi == SINGLE:
        return 1 / others if count == 1 else 0.0
    # The recipient does not observe, so it must be one of the remaining players.
    return float(condition.psi) ** count * max(others - count, 0) / others


def two_groups(variance: Floats, skew: Floats) -> tuple[Group, Group]:
    """The lucky and the unlucky group whose offsets have this variance and this skew.

    The skew is the third central moment divided by the variance.
    """
    half_gap = np.sqrt(skew * skew / 4 + variance)
    lucky_size = 0.5 - skew / (4 * half_gap)
    return (
        Group(size=lucky_size, offset=skew / 2 + half_gap),
        Group(size=1 - lucky_size, offset=skew / 2 - half_gap),
    )


def column_changes(
    r: Floats, kinship: Floats, skew: Floats, row: Row, tables: StrategyTables, condition: Condition
) -> MomentChanges:
    """The change of the variance and of the third central moment of reputations."""
    opinion_variance = r * (1 - r)
    variance = kinship * row.within * opinion_variance  # V = κ·E
    interactions = _interactions(r, two_groups(variance, skew), row, tables, condition)
    offset, shift = interactions.offset, interactions.shift

    # The changes are (offset + shift)² − offset² and (offset + shift)³ − offset³. But a term with
    # shift² or shift³ needs two or three observers, and has their chance relative to one observer.
    two_observe = all_observe(2, condition) / all_observe(1, condition)
    three_observe = all_observe(3, condition) / all_observe(1, condition)
    variance_change = interactions.mean(2 * offset * shift + two_observe * shift**2)
    third_moment_change = interactions.mean(
        3 * offset * offset * shift + 3 * two_observe * offset * shift**2 + three_observe * shift**3
    )

    # A donor whose own row is kind helps again and again, and its reputation adds that up. The
    # reward w is what liking the recipient does to the donor's reputation, f is the rate at which
    # offsets are forgotten, and T is the covariance of a player's reputation with its own row.
    extra_help_if_liked = tables.beta[0] - tables.beta[1]
    reward = extra_help_if_liked * (interactions.chance_by_help * shift).sum(axis=0)
    forgetting = -(interactions.chance * offset * shift).sum(axis=0) / variance
    covariance = reward * row.between * opinion_variance / (abs(forgetting) + row.relaxation)
    from_kind_donors = 2 * reward * covariance * (1 - two_observe * forgetting) * (1 - kinship)

    return MomentChanges(
        variance=variance_change + from_kind_donors, third_moment=third_moment_change
    )


def _interactions(
    r: Floats, groups: tuple[Group, Group], row: Row, tables: StrategyTables, condition: Condition
) -> _Interactions:
    """Everything that can happen in one step, and how it moves the donor's reputation."""
    opinion_variance = r * (1 - r)
    chances, chances_by_help, offsets, shifts = [], [], [], []
    for recipient in groups:
        r_recipient = r + recipient.offset
        helps = cooperation(r_recipient, tables, condition)
        for helped in (True, False):
            action_chance = helps if helped else 1 - helps
            # `verdict` takes an observer's opinions of donor and recipient to be independent. They
            # come from one row, though, and have the covariance r(1 − r) − E.
            gg, gb, bg, bb = after_errors(helped, tables, condition)
            from_covariance = (gg - gb - bg + bb) * (1 - row.within) * opinion_variance
            for donor in groups:
                if_independent = verdict(r + donor.offset, r_recipient, helped, tables, condition)
                good = if_independent + from_covariance
                pair_chance = donor.size * recipient.size
                chances.append(pair_chance * action_chance)
                chances_by_help.append(pair_chance if helped else -pair_chance)
                offsets.append(donor.offset)
                shifts.append(good - r - donor.offset)

    # The mean shift moves r itself, and so does not change the offsets.
    chance, shift = np.array(chances), np.array(shifts)
    mean_shift = (chance * shift).sum(axis=0)
    return _Interactions(
        chance=chance,
        chance_by_help=np.array(chances_by_help),
        offset=np.array(offsets),
        shift=shift - mean_shift,
    )
