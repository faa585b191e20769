"""Draw the studies of the extensions."""

from reciprocity.pipeline.lean import hide

hide("scipy")

from reciprocity.figures.style import save_figure
from reciprocity.pipeline.job import Job, run
from reciprocity.storage.parquet import read_frame
from reciprocity.studies.extensions import figures as draw


def main(job: Job) -> None:
    studies = {path.parent.name: read_frame(path) for path in job.inputs}
    figures = {
        "third_order": draw.third_order(studies["third-order"]),
        "generosity": draw.generosity(studies["generosity"]),
        "pleasing": draw.pleasing(studies["pleasing"]),
        "gossip": draw.gossip(studies["gossip"]),
        "witnesses": draw.witnesses(studies["witnesses"]),
        "witnesses_agreement": draw.witnesses(studies["witnesses"], "a"),
    }
    for name, figure in figures.items():
        save_figure(figure, job.outputs_named(name))


if __name__ == "__main__":
    run(main)
