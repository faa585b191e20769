"""Sum up the study all_strategies.yaml in one table and one figure."""

import sys
from pathlib import Path

import matplotlib.pyplot as plt
import pandas as pd

study, folder = map(Path, sys.argv[1:])
rows = []
for file in sorted(study.glob("questions/*.parquet")):
    cases = pd.read_parquet(file).astype({"psi": str})
    for (psi, benefit, seed), case in cases.groupby(["psi", "benefit", "seed"]):
        first, top = case.iloc[0], case.loc[case.abundance.idxmax()]
        observers = "one observer" if psi == "single" else f"ψ = {float(psi):g}"
        rows.append(
            {
                "assessment": "public, by simple standing"
                if first.public
                else f"private, {observers}",
                "start": "simple standing" if file.stem == "from-simple-standing" else "random",
                **{"benefit": benefit, "sweeps": first.sweeps, "seed": seed},
                **first[["cooperation", "cooperation_se", "takeovers"]],
                "simple_standing": case.abundance[case.name == "simple-standing"].sum(),
                **{"top": top.strategy, "top_abundance": top.abundance, "top_se": top.abundance_se},
            }
        )
summary = pd.DataFrame(rows)
summary.to_csv(folder / "summary.csv", index=False, float_format="%.4g")

figure, panels = plt.subplots(1, 4, figsize=(10, 3.2), sharey=True, layout="constrained")
from_random = summary[summary.start == "random"]
order = [
    "private, ψ = 1",
    "private, ψ = 0.5",
    "private, one observer",
    "public, by simple standing",
]
for letter, axes, assessment in zip("abcd", panels, order, strict=True):
    lines = from_random[from_random.assessment == assessment].groupby(["sweeps", "seed"])
    for marker, ((sweeps, seed), line) in zip("os^", lines, strict=True):
        look = {
            "marker": marker,
            "markerfacecolor": "none",
            "label": f"{sweeps} sweeps, seed {seed}",
        }
        axes.errorbar(line.benefit, line.cooperation, line.cooperation_se, **look)
    axes.set(xlabel="b/c", xticks=sorted(set(summary.benefit)), ylim=(0, 1))
    axes.set_title(f"{letter}  {assessment}", loc="left", size="medium")
panels[0].set_ylabel("cooperation ± s.e.")
panels[0].legend(frameon=False)
figure.savefig(folder / "cooperation.png", dpi=150)
