import math
import re

import pandas as pd
import pytest

from projects import ROOT
from reciprocity.errors import FileError
from reciprocity.storage.parquet import read_frame
from reciprocity.storage.tables import save_table
from reciprocity.studies.paper.claims import facts, numbers, verdicts
from reciprocity.studies.paper.claims.claim import Claim, in_both_readings
from reciprocity.studies.paper.claims.verdicts import judge, misfits, read_spread, spread_table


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
    stored = {"mean": [92.9], "standard_deviation": [0.06], "seeds": [16]}
    spread = pd.DataFrame(stored, index=["noisy"])
    table = judge(claims, spread).set_index("claim")
    assert list(table.index[table.verdict == "reproduced"]) == ["rounded", "noisy", "true"]
    assert table.tolerance["noisy"] == pytest.approx(0.05 + 0.18 * math.sqrt(17 / 16))
    assert (table.note["off"], table.note["rounded"]) == ("Why.", "")
    alone = judge(claims, spread, outdated=True).set_index("claim").loc["noisy"]
    assert (alone.verdict, alone.tolerance) == ("differs", pytest.approx(0.05 + 0.18 * 2**0.5))


def test_nothing_is_counted_twice():
    claims = [Claim("a", "1", 1), Claim("b", "1", 2), Claim("a again", "1", 1, kind="repeat")]
    claims += [Claim("c", "3", 3, kind="arithmetic"), Claim("d", None, False, kind="statement")]
    assert re.findall(r"\d of \d", verdicts.tally(judge(claims, pd.DataFrame()))) == [
        "1 of 2",
        "1 of 1",
        "0 of 1",
    ]


def test_the_checks_of_minimal_agreement_can_fail(monkeypatch):
    cases = read_frame(ROOT / "results/published/comparison.parquet")

    def holds(claims, words):
        return (
            judge([c for c in claims if words in c.text], pd.DataFrame()).verdict.item()
            != "differs"
        )

    assert holds(facts.framework_numbers(cases), "lowest minimal")
    assert not holds(facts.framework_numbers(cases.assign(a_sim=0.49)), "lowest minimal")
    assert holds(facts.general_facts(cases, 0.05), "Figure S1")
    monkeypatch.setattr(facts, "measure", lambda image: (image.mean(), 0.7))
    assert not holds(facts.general_facts(cases, 0.05), "Figure S1")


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


def test_the_other_reading_explains_a_difference_and_changes_no_verdict():
    claims = [
        Claim("explained", "5.0", ours=6, ours_if_kept=5.2, if_differs="A guess."),
        Claim("unexplained", "5.0", ours=6, ours_if_kept=6, if_differs="A guess."),
        Claim("lost", "5.0", ours=5, ours_if_kept=6),
        Claim("not in Table 1", "5.0", ours=6, if_differs="A guess."),
    ]
    # Only the stored mean of the other reading, not this run's 5.2, is close enough to 5.0.
    stored = {"mean": [5.1], "standard_deviation": [0.02], "seeds": [16]}
    spread = pd.DataFrame(stored, index=[claims[0].other_reading().text])
    table = judge(claims, spread)

    assert table.verdict.tolist() == ["differs", "differs", "reproduced", "differs"]
    assert table.verdict_if_kept.tolist() == ["reproduced", "differs", "differs", ""]
    assert table.loc[0, ["ours_if_kept", "mean_if_kept"]].tolist() == [5.2, 5.1]
    assert ["likely cause" in note for note in table.note] == [True, False, False, False]
    assert ["A guess." in note for note in table.note] == [False, True, False, True]
    assert re.findall(r"\d of the \d", verdicts.other_reading_summary(table)) == [
        "1 of the 2",
        "1 of the 1",
    ]
    shown = verdicts.for_readers(claims, table).set_index("claim")
    assert shown["mean if kept"].to_dict() == {
        "explained": "5.1",
        "unexplained": "6",
        "not in Table 1": "",
        "lost": "6",
    }


def test_the_other_reading_keeps_disagreeing_runs_and_still_excludes_several_equilibria():
    cases = read_frame(ROOT / "results/published/comparison.parquet")
    claims = {claim.text: claim for claim in numbers.result_numbers(cases, 0.05)}
    cell = claims["Table 1, ψ = 0.5: % with Δ < 0.01"]

    unique = cases[(cases.observation == "0.5") & ~cases.excluded_model]
    is_near = [
        math.dist((case.r_sim, case.a_sim), (case.r_ar, case.a_ar)) < 0.01
        for case in unique.itertuples()
    ]
    assert cell.ours_if_kept == pytest.approx(100 * sum(is_near) / len(is_near))
    assert cell.ours_if_kept < cell.ours


def test_the_stored_spread_covers_both_readings():
    cases = read_frame(ROOT / "results/published/comparison.parquet")
    claims = in_both_readings(list(numbers.result_numbers(cases, 0.05)))
    spread = read_spread(ROOT / "config/seed_spread.csv")
    assert [claim.text for claim in claims] == list(spread.index)
    assert misfits(claims, spread, seed=1) == []
