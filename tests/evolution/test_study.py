import pytest


def test_the_target_and_its_exclusion(project):
    tables = project.tables_of("evolution", "exclude_range=1")
    shares = tables["leading_eight"][["abundance", "abundance_allc", "abundance_alld"]]
    assert shares.sum(axis=1).tolist() == pytest.approx([1] * 8, abs=1e-5)
    cocos = tables["norms"].query("is_coco")
    assert tables["evolution"].cocos.item() == len(cocos)

    limit = cocos.r_range.median() * 1.0001
    strict = project.tables_of("evolution", f"exclude_range={limit}")["evolution"]
    assert strict.cocos.item() == (cocos.r_range <= limit).sum() < len(cocos)


def test_the_target_runs_at_each_of_the_studys_error_rates(project):
    norms = project.tables_of("evolution", "execution_error=[0,0.5]", "mu=0.02")["norms"]
    assert set(norms.mu) == {0.02}
    helping = norms.groupby("execution_error").self_cooperation.max()
    assert helping[0.5] < 0.52 < helping[0]
