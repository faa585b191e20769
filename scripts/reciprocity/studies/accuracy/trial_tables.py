"""What the trial on random norms shows. Cases whose long runs were capped have no known answer."""

from pandas import DataFrame, Series

from reciprocity.analysis.fit import closeness
from reciprocity.measures.agreement import FAR, NEAR
from reciprocity.measures.ties import exceeds

SMALL = 20  # the most players in a population that is tabulated as small


def notes_found(trials: DataFrame, unknown: str = "capped") -> DataFrame:
    """For each method, the percentages of its wrong results and of its right ones that have a note.

    A result is wrong (`off`) beyond the distance FAR, and right (`near`) within NEAR. The column
    `unknown` marks the cases to leave out, since their simulation gave no sure answer.
    """
    rows = []
    for method, results in trials.groupby("method", sort=False):
        known = results[~results[unknown]]
        wrong = known[exceeds(known.distance, FAR)]
        right = known[exceeds(NEAR, known.distance)]
        rows.append(
            {
                "method": method,
                "cases": len(known),
                "left_out": len(results) - len(known),
                "off": len(wrong),
                "off_noted": 100 * wrong.noted.mean(),
                "near": len(right),
                "near_noted": 100 * right.noted.mean(),
            }
        )
    return DataFrame(rows)


def accuracy_by_size(trials: DataFrame) -> DataFrame:
    """How close each method comes to the long runs, in small and in larger populations."""
    known = trials[~trials.capped]
    size_class = known.population.gt(SMALL).map({False: f"up to {SMALL}", True: f"above {SMALL}"})
    return DataFrame(
        {"players": players, "method": method, "cases": len(group), **closeness(group.distance)}
        for (players, method), group in known.groupby([size_class, "method"], sort=False)
    )


def mixes_by_size(mixes: DataFrame) -> DataFrame:
    """How close the infinite model comes to the simulated mixes, at each population size.

    The median distance and the percentage count only the mixes without a note.
    """
    rows = []
    for population, group in mixes.groupby("population"):
        without_note = group[~group.noted]
        rows.append(
            {
                "population": population,
                "mixes": len(group),
                "noted": group.noted.sum(),
                "median": without_note.distance.median(),
                "within_0.005": 100 * Series(exceeds(0.005, without_note.beyond_noise)).mean(),
            }
        )
    return DataFrame(rows)
