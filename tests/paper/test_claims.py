import math

import pytest

from reciprocity.studies.paper.claims.verdicts import Claim, judge


def test_verdicts_follow_from_rounding_and_spread():
    claims = [
        Claim("rounded", "0.003", 0.00251),
        Claim("off", "0.003", 0.00249, if_differs="Why."),
        Claim("noisy", "92.7", 93.1),
        Claim("count", "27", 27.4, exact=True),
        Claim("true", None, True),
        Claim("false", None, False),
        Claim("missing", "1", math.nan),
    ]
    table = judge(claims, {"noisy": 0.1}).set_index("claim")
    assert list(table.index[table.verdict == "reproduced"]) == ["rounded", "noisy", "true"]
    assert table.tolerance["noisy"] == pytest.approx(0.05 + 0.3 * math.sqrt(2))
    assert (table.note["off"], table.note["rounded"]) == ("Why.", "")
