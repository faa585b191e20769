# Krellner & Han's figures, tables and claims. They belong to the default target.

from reciprocity.storage.files import checksum
from reciprocity.studies.paper.plan import (
    PLANES,
    SPREAD_SEEDS,
    headline,
    portrait_panels,
)

PANELS = portrait_panels(CONFIG)
MAIN.headline = headline


def portrait_files(number):
    """The simulated runs that one figure of portraits shows."""
    labels = {CONFIG.label(panel.condition) for panel in PANELS[number]}
    return [f"{OUT}/simulations/{label}.parquet" for label in sorted(labels)]


def portrait_settings(wildcards):
    """Each panel of one figure as plain values, with the label of the file of its runs."""
    panels = [
        asdict(panel) | {"condition_label": CONFIG.label(panel.condition)}
        for panel in PANELS[wildcards.number]
    ]
    return {"panels": panels}


include: "figures.smk"
include: "tables.smk"
