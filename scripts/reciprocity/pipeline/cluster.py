"""What a job asks of a cluster."""

MARGIN = 8  # for a slower node, and for the error of the estimate
LONGEST = 2880  # minutes; few queues take more


def minutes(seconds: float, attempt: int = 1) -> int:
    """The time limit for work expected to take so long. A short job gets one minute."""
    return min(attempt * (1 + int(MARGIN * seconds / 60)), LONGEST)
