"""Each norm against ALLC and ALLD in one condition."""

import math
from collections.abc import Sequence

from pandas import DataFrame

from reciprocity.conditions import Condition
from reciprocity.evolution.fixation import evolution_of
from reciprocity.evolution.invasion import Invasion, invasion_among
from reciprocity.evolution.payoffs import Game
from reciprocity.measures.agreement import distinct_agreement, excess
from reciprocity.measures.steadiness import Steadiness
from reciprocity.notes.mixtures import steadiness_notes
from reciprocity.notes.settings import mixture_notes
from reciprocity.simulation.contests import simulate_attacks, simulate_contests
from reciprocity.simulation.protocols import MixedProtocol
from reciprocity.storage.parquet import condition_columns
from reciprocity.strategies.named import BY_NAME, label_of
from reciprocity.strategies.table import Strategy, as_played

RIVALS = {"allc": BY_NAME["ALLC"], "alld": BY_NAME["ALLD"]}


def common_range(results: Sequence[Invasion]) -> tuple[float, float]:
    """The b/c at which all these mutants are resisted with confidence; NaN if there is none."""
    ranges = [[s for s in result.stretches if s.verdict == "resists"] for result in results]
    if all(ranges):
        low, high = max(own[0].low for own in ranges), min(own[0].high for own in ranges)
        if low < high:
            return low, high
    return math.nan, math.nan


def always_invaded(results: Sequence[Invasion]) -> bool:
    """Whether at every b/c one of these mutants invades with confidence."""
    ratios = [math.nextafter(s.low, math.inf) for result in results for s in result.stretches]
    return all(any(r.verdict_at(ratio) == "is invaded" for r in results) for ratio in ratios)


def survival(
    norms: Sequence[Strategy],
    condition: Condition,
    protocol: MixedProtocol,
    seed: int,
    game: Game,
    exclude_range: float,
) -> DataFrame:
    """A row a norm."""
    sets = [as_played([norm, *RIVALS.values()], condition) for norm in norms]
    pairs = [(norm, rival) for norm in norms for rival in RIVALS.values()]
    attacks = dict(zip(pairs, simulate_attacks(pairs, condition, protocol, seed), strict=True))
    ratio = game.benefit / game.cost if game.cost else math.inf
    rows = []
    for index, contests in enumerate(simulate_contests(sets, condition, protocol, seed)):
        norm = norms[index]
        met = {rival: attacks[norm, rival] for rival in RIVALS.values()}
        signs = [contests.steadiness, *(attack.steadiness for attack in met.values())]
        doubts = list(steadiness_notes(Steadiness.worst(signs), exclude_range))
        rates = (contests.cooperation, contests.self_cooperation)
        result = evolution_of(sets[index], *rates, game, not doubts)
        own = [
            invasion_among(x.cooperation, x.sizes, norm == m, not doubts) for m, x in met.items()
        ]
        r, a, helping = contests.alone[:, 0].T
        row = {
            **condition_columns(condition),
            "strategy": norm.code,
            "norm": label_of(norm),
            "is_coco": norm.action_rule == "Coco" and norm.alpha is not None,
            "r": r.mean(),
            "r_range": r.max() - r.min(),
            "additional_agreement": excess(r, distinct_agreement(a, condition.population)).mean(),
            "self_cooperation": helping.mean(),
            "abundance": result.abundance[0],
            "abundance_se": result.abundance_se[0],
            "cooperation": result.cooperation,
            "cooperation_se": result.cooperation_se,
            **dict(zip(("resists_from", "resists_to"), common_range(own), strict=True)),
            "always_invaded": always_invaded(own),
            "settled": result.settled,
        }
        for place, (name, attack) in enumerate(zip(RIVALS, own, strict=True), 1):
            row[f"abundance_{name}"] = result.abundance[place]
            row[f"log10_fixation_{name}"] = result.log10_fixation[place, 0]
            row[f"against_{name}"] = attack.verdict_at(ratio)
        notes = " ".join([*mixture_notes([norm, *RIVALS.values()], condition), *doubts])
        rows.append(row | game._asdict() | {"notes": notes})
    return DataFrame(rows)
