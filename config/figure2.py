"""An example of a study's script: a figure of two panels, and numbers for a text in LaTeX."""

import sys
from pathlib import Path

import matplotlib.pyplot as plt
import pandas as pd

import reciprocity

study, folder = map(Path, sys.argv[1:])
evolution = pd.read_parquet(study / "questions/who-prevails.parquet").query("psi == 1")
invasion = pd.read_parquet(study / "questions/one-defector.parquet")
forgiving = "1,-0.8,0,0/1,0"

figure, (left, right) = plt.subplots(1, 2, figsize=(9, 3.6), layout="constrained")
left.set_title("A  Who prevails", loc="left")
right.set_title("B  Against one defector", loc="left")
reciprocity.plot_sweep(evolution, value="abundance", labels={forgiving: "forgiving"}, ax=left)
reciprocity.plot_sweep(invasion.dropna(subset="threshold"), value="threshold", ax=right)
figure.savefig(folder / "figure2.png", dpi=200)

abundance = evolution.set_index(["strategy", "benefit"]).abundance
macros = {
    "StayingAbundance": f"{abundance['staying', 10]:.2f}",
    "ForgivingAbundance": f"{abundance[forgiving, 10]:.2f}",
    "StayingThreshold": f"{invasion.set_index('strategy').threshold['L7']:.2f}",
}
lines = [rf"\newcommand{{\{name}}}{{{value}}}" for name, value in macros.items()]
(folder / "numbers.tex").write_text("\n".join(lines) + "\n")
