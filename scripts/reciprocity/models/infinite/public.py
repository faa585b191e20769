"""Public assessment. A player's state is one bit, so a share G of good players says it all."""

from typing import Any

import numpy as np

from reciprocity.conditions import Condition
from reciprocity.measures.sampling import Floats
from reciprocity.models.ar.equations import mix
from reciprocity.models.infinite.batches import Batch, Rests
from reciprocity.models.infinite.equations import acts, public_reputation
from reciprocity.models.solvers.nodes import Nodes


def public_rests(batch: Batch, start: Floats, condition: Condition) -> Rests:
    """G = Σ share · g(G), at the first solution that G moves to from the start."""
    assess = batch.assess[:, 0].T[..., None]
    act, residents = np.moveaxis(batch.act, -1, 0), np.flatnonzero(batch.shares.any(axis=0))

    def reputations(good: Floats, which: Any = slice(None)) -> Floats:
        gained, renewed = public_reputation(assess, act[:, :, which], good[:, None], condition)
        unchanged = np.broadcast_to(start[:, None], gained.shape).copy()
        return np.asarray(np.divide(gained, renewed, unchanged, where=renewed > 1e-15))

    def drift(good: Floats) -> Floats:
        return np.asarray(
            (batch.shares[:, residents] * reputations(good, residents)).sum(axis=1) - good
        )

    direction = np.sign(drift(start).round(14))
    near, far = start.copy(), np.where(direction > 0, 1.0, 0.0)
    passed = direction == 0
    for part in Nodes(64).places:
        good = mix(part, np.where(direction > 0, 1.0, 0.0), start)
        beyond = ~passed & (direction * drift(good) <= 0)
        near, far = np.where(passed | beyond, near, good), np.where(beyond, good, far)
        passed |= beyond
    for _ in range(52):
        middle = (near + far) / 2
        before = direction * drift(middle) > 0
        near, far = np.where(before, middle, near), np.where(before, far, middle)

    g = reputations(near)
    helps = [
        sum(p for _, helped, p in acts(act[..., None], good, g[:, None], 0, condition) if helped)
        for good in (True, False)
    ]
    cooperation, zeros = mix(g[..., None], *helps), np.zeros(len(batch))
    return Rests(g[:, None], cooperation, zeros + 1, zeros, 0 * cooperation, zeros == 0)
