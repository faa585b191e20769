"""The model's abundances of the leading eight, simulated."""

from pandas import DataFrame

from reciprocity.conditions import Condition, Game
from reciprocity.questions.evolve import EvolutionCase, evolution_in
from reciprocity.simulation.protocols import MixedProtocol
from reciprocity.storage.parquet import condition_columns
from reciprocity.strategies.named import BY_NAME, LEADING_EIGHT


def simulated_abundances(
    condition: Condition, protocol: MixedProtocol, seed: int, game: Game
) -> DataFrame:
    """Each of the leading eight beside ALLC and ALLD."""
    rows = []
    for norm in LEADING_EIGHT.values():
        strategies = [norm, BY_NAME["ALLC"], BY_NAME["ALLD"]]
        case = EvolutionCase(strategies=strategies, condition=condition, mixing=protocol, seed=seed)
        (result,) = evolution_in(case, [game])
        values = {
            "strategy": norm.code,
            "simulated_self_cooperation": result.self_cooperation[0],
            "simulated_abundance": result.abundance[0],
            "simulated_abundance_se": result.abundance_se[0],
        }
        rows.append(condition_columns(condition) | values)
    return DataFrame(rows)
