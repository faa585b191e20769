def test_the_target(project):
    plan = "scripts/reciprocity/studies/literature/plan.py"
    project.edit(
        plan, "\n}\n", "\n}\nPAPERS = {key: PAPERS[key] for key in ('hilbe2018', 'glynatsi2025')}\n"
    )
    tables = project.tables_of("literature")
    counts = tables["literature"].set_index("preset")
    assert counts.agree["glynatsi2025"] == counts["values"]["glynatsi2025"] == 96
    # One figure prints 0 for L7's opinion of ALLD, and the other 5%.
    own = (
        tables["literature_values"].query("quantity == 'opinion of ALLD'").set_index("case").verdict
    )
    assert own[["L7, ε = 0.05 (2021)", "L7, ε = 0.05 (2023)"]].tolist() == ["agrees", "differs"]
