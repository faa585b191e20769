"""The papers. Each has the preset of its name."""

from pathlib import Path

PUBLISHED = Path(__file__).parent / "published"
READS = ("seed", "burn_in", "sweeps", "runs")
PAPERS = {
    "hilbe2018": "Hilbe et al. 2018, as printed by Schmid et al.",
    "schmid2021": "Schmid et al. 2021: generosity",
    "schmid2023": "Schmid et al. 2023: scores",
    "fujimoto2024": "Fujimoto and Ohtsuki 2024",
    "glynatsi2025": "Glynatsi, Hilbe and Murase 2025: public assessment",
    "radzvilavicius2021": "Radzvilavicius, Kessinger and Plotkin 2021: empathy",
    "michel-mata2024": "Michel-Mata et al. 2024: one observation",
    "murase": "Murase: updating the recipient",
    "perret2021": "Perret et al. 2021: the R-model",
}
