"""The whole target, as a draft."""

import pytest

from projects import draft_tables
from reciprocity.studies.evolution.tables import cocos, with_exclusion


@pytest.mark.workflow
def test_the_target_at_each_of_the_studys_error_rates(tmp_path):
    tables = draft_tables(
        tmp_path,
        "evolution",
        "execution_error=[0,0.5]",
        "mu=0.05",
        "psi=[1,0.5]",
        "exclude_range=1",
    )
    shares = tables["leading_eight"][["abundance", "abundance_allc", "abundance_alld"]]
    assert shares.sum(axis=1).tolist() == pytest.approx([1] * 32, abs=1e-5)
    norms = tables["norms"]
    helping = norms.groupby("execution_error").self_cooperation.max()
    assert (set(norms.mu), helping[0.5] < 0.5 < helping[0]) == ({0.05}, True)
    assert tables["evolution"].cocos.sum() == norms.is_coco.sum(), "exclude_range=1 keeps M1"
    assert len(cocos(with_exclusion(norms, 0.1))) < norms.is_coco.sum()
    assert {f"L{n}" for n in range(1, 9)} <= set(tables["stable_norms"].name)
    closing = tables["simple_standing"].query("epsilon == 0.05")
    assert closing.all_low.item() == pytest.approx(1.8238, abs=0.002), "values/against_all.csv"
    assert closing.open_at.item() - closing.closed_at.item() == 0.5
    checked = tables["confirmation"]
    assert len(checked) == 32
    assert (checked.self_cooperation - checked.simulated_self_cooperation).abs().median() < 0.05
    assert set(tables["thresholds"].query("norm == 'staying'").end) == {"low", "high"}
