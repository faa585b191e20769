# Which results are handed on.

from reciprocity.studies.sharing.archive import describe_source


def shared_results():
    """The main results, and those of each further target that has been run here."""
    begun = [target for target in FURTHER if Path(target.folder, "tables").exists()]
    return [file for target in (MAIN, *begun) for file in target.results]


def archive_settings(wildcards):
    return describe_source() | {
        "seed": CONFIG.seed,
        "snakemake": installed_version("snakemake"),
        "config": f"{OUT}/config.yaml",
        "results": shared_results(),
    }


def published_results():
    if CONFIG.study:
        sys.exit(
            "error: results/published/ mirrors results/, so `publish` takes no study"
        )
    # cases.csv repeats the comparison, at four times its size.
    return [
        p
        for p in shared_results()
        if not p.endswith((".pdf", ".html")) and Path(p).name != "cases.csv"
    ]
