# Krellner & Han's figures, tables and claims. They belong to the default target.

from reciprocity.storage.files import checksum
from reciprocity.studies.paper.plan import PLANES, SPREAD_SEEDS, portrait_panels
from reciprocity.studies.paper.summary import headline

PANELS = portrait_panels(CONFIG)
MAIN.headline = headline


def portrait_files(number):
    labels = {CONFIG.label(condition) for *_, condition in PANELS[number]}
    return [f"{OUT}/simulations/{label}.parquet" for label in sorted(labels)]


def portrait_settings(wildcards):
    return {
        "panels": [
            [*names, CONFIG.label(c), asdict(c)]
            for *names, c in PANELS[wildcards.number]
        ]
    }


include: "figures.smk"
include: "tables.smk"
