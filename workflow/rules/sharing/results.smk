# Which results are handed on.

from itertools import chain

from reciprocity.studies.sharing.lock import lock_of_this_python
from reciprocity.studies.sharing.archive import describe_source


def shared_targets():
    """Each further target that has been run here, or that this command asks for."""
    asked = set(SNAKEMAKE.files_asked_for())
    return [
        target
        for target in FURTHER
        if Path(target.folder, "tables").exists()
        or not asked.isdisjoint(target.results)
    ]


def shared_results():
    return [file for target in (MAIN, *shared_targets()) for file in target.results]


def further_files():
    """The results that this command asks for, but that belong to no target."""
    handing_on = [
        f"{OUT}/{name}" for name in ("archive.zip", "published.txt", "verified.txt")
    ]
    asked = {file for file in SNAKEMAKE.files_asked_for() if file.startswith(f"{OUT}/")}
    return sorted(asked - {*shared_results(), *handing_on})


def own_files():
    """The user's files. Each list begins with one that the config names, which needs the rest."""
    of_grid = [list(CONFIG.mechanism.sources)] if CONFIG.mechanism else []
    return [*of_grid, *OWN.files]


def archive_settings(wildcards):
    lock = None if USES_CONDA else lock_of_this_python(chain(*own_files()))
    return describe_source(lock) | {
        "seed": CONFIG.seed,
        "snakemake": installed_version("snakemake"),
        "environment": "conda" if USES_CONDA else "pip",
        "lock": lock,
        "config": f"{OUT}/config.yaml",
        "own_files": [list(map(str, files)) for files in own_files()],
        "settings": saved_settings() if OWN.questions or OWN.scripts else None,
        "results": shared_results() + further_files(),
        "further_files": further_files(),
    }


def results_to_publish():
    if CONFIG.study:
        sys.exit(
            "error: results/published/ mirrors results/, so `publish` takes no study"
        )
    if CONFIG.draft:
        sys.exit("error: a draft cannot be published; leave out the setting `draft`")
    return published_results()


def published_results():
    """cases.csv is left out because it repeats the comparison, at four times its size."""
    return [
        file
        for file in shared_results()
        if not file.endswith((".pdf", ".html")) and Path(file).name != "cases.csv"
    ]


def verified_results():
    return [file for file in published_results() if not file.endswith(".png")]


def verification_settings(wildcards):
    return {
        "further_targets": [Path(target.folder).name for target in shared_targets()]
    }
