"""Notes on runs in which strategies change, and whose means may not be those of the long run."""

from collections.abc import Iterator

from reciprocity.measures.sampling import Floats, mean_and_error
from reciprocity.notes import Note

_LARGEST_ERROR = 0.025  # so that a 95% interval is about 0.05 to either side
_SMALLEST_DRIFT, _DRIFT_STANDARD_ERRORS = 0.02, 3
_FEWEST_TAKEOVERS = 3  # in a run, on average


def learning_notes(means: Floats, changes: Floats, takeovers: Floats) -> Iterator[Note]:
    """Notes from each run's abundances and cooperation as [run, value], and its `takeovers`.

    `changes` are the same values in a run's second half, minus those in its first.
    """
    largest_error = mean_and_error(means)[1].max()
    if largest_error > _LARGEST_ERROR:
        yield Note(
            "runs disagree",
            "The runs disagree, so that an abundance or the cooperation has a standard error of "
            f"{largest_error:.2f}",
            "raise `generations` or `runs`",
        )
    change, error = mean_and_error(changes)
    drifts = abs(change)[abs(change) > _SMALLEST_DRIFT + _DRIFT_STANDARD_ERRORS * error]
    if drifts.size:
        yield Note(
            "drift",
            f"The runs' second halves differ from their first by up to {drifts.max():.2f}, so the "
            "means may still depend on the start",
            "raise `generations`",
        )
    if takeovers.mean() < _FEWEST_TAKEOVERS:
        yield Note(
            "few takeovers",
            f"The leading strategy changed only {takeovers.mean():.1f} times in a run, so the "
            "means may describe a state that would end in a longer one",
            "raise `generations` or `mutation`, or start from other groups and compare",
        )
