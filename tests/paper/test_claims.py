import math

import pandas as pd
import pytest

from reciprocity.errors import FileError
from reciprocity.storage.tables import save_table
from reciprocity.studies.paper.claims.spread import misfits, read_spread, spread_table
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


def test_a_spread_that_no_longer_fits_is_noticed(tmp_path):
    values = pd.DataFrame({"claim": "share", "seed": [1, 2, 3, 4], "value": [9.2, 9.0, 9.1, 9.2]})
    save_table(spread_table(values), [tmp_path / "spread.csv"])
    spread = read_spread(tmp_path / "spread.csv")
    assert spread.loc["share"].tolist() == pytest.approx([9.1, 0.1, 3, 9.2])
    for ours, seed, fits in ((9.2, 1, True), (9.21, 1, False), (9.7, 5, True), (9.8, 5, False)):
        assert misfits([Claim("share", "9.0", ours)], spread, seed) == ["share"] * (not fits)
    assert misfits([Claim("new", "1", 1)], spread, 1) == ["new"]
    (tmp_path / "spread.csv").write_text("junk")
    with pytest.raises(FileError, match="make spread"):
        read_spread(tmp_path / "spread.csv")
