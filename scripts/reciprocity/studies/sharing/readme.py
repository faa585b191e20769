"""The page with which the archive of a user's study opens. It is written for a referee."""

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any
from urllib.parse import quote

from reciprocity.studies.sharing.manifest import MANIFEST, OWN_CONFIG

_PICTURES = (".png", ".gif", ".svg", ".jpg")
_MARKUP = re.compile(r"[\\`*_\[\]<>&#|~$!:@]")

_OPENING = """\
This archive holds a study of indirect reciprocity: its settings, its results, and the software
`reciprocity` that computed them."""

_CHECK = """\
## Check it

Run these commands in this folder:

```console
python3 scripts/check_archive.py
python3 scripts/check_archive.py --recompute
```

The first says whether all files are intact, and needs only Python 3.11 or later. The second **runs
the archive's code**, on all cores unless you add `--cores N`. It computes the study again in
`recomputed/`, compares every table and measurement with those here, and lists each value that
differs by more than rounding. Figures are drawn again, but not compared.
{needs}"""
_NEEDS_PIP = "If you lack the author's package versions, it installs them with `make` and pip."
_NEEDS_CONDA = "It needs conda and Snakemake {snakemake}."


def readme(study: Mapping[str, Any], manifest: Mapping[str, Any], results: Sequence[str]) -> str:
    """The page in Markdown. `results` are the names of all results in the archive."""
    needs = _NEEDS_CONDA if manifest.get("environment") == "conda" else _NEEDS_PIP
    title = f"# The study {_text(study['name'])}" if study["name"] else "# A study"
    blocks = [
        title,
        _OPENING,
        *_results(study["questions"], _for_readers(manifest["results"], results)),
        _CHECK.format(needs=needs.format(**manifest["versions"])),
        *_sources(study),
        *_software(manifest),
    ]
    return "\n\n".join(blocks) + "\n"


def _for_readers(asked_for: Sequence[str], results: Sequence[str]) -> list[Path]:
    """The results that were asked for, with each script's files in place of their list."""
    paths = []
    for path in map(Path, asked_for):
        if path.parent.name == "scripts":
            paths += [file for file in map(Path, results) if path.with_suffix("") in file.parents]
        elif path.name != "config.yaml":
            paths.append(path)
    return paths


def _results(questions: Sequence[Mapping[str, str]], paths: list[Path]) -> Iterator[str]:
    """Each question with its settings, its figure and its table, and then all other results."""
    for question in questions:
        own = [
            path
            for path in paths
            if path.stem == question["name"] and path.parent.name in ("questions", "figures")
        ]
        paths = [path for path in paths if path not in own]
        yield f"## Question: {_text(question['name'])}"
        yield question["purpose"]
        yield _code(question["keys"])
        yield from _shown(own)
    if questions:
        yield (
            "A setting that a question leaves out has its default, which the question's table "
            "states. In a table, a column that ends in `_se` is a standard error, and `notes` says "
            "when to doubt a row."
        )
    if paths:
        yield "## Further results" if questions else "## Results"
        yield from _shown(paths)


def _shown(paths: Sequence[Path]) -> Iterator[str]:
    yield from (f"!{_link(path)}" for path in paths if path.suffix in _PICTURES)
    if others := [path for path in paths if path.suffix not in _PICTURES]:
        yield "\n".join(f"- {_link(path, f'{path.parent.name}/{path.name}')}" for path in others)


def _sources(study: Mapping[str, Any]) -> Iterator[str]:
    roles = dict.fromkeys(study["typed"], "The config, as the author typed it.")
    roles[OWN_CONFIG] = "The settings that the check runs, with any from the author's command line."
    roles |= dict.fromkeys(study["mechanisms"], "A mechanism: one time step of the simulation.")
    for place in sorted(study["places"].values()):
        roles.setdefault(place, "A script, module or data file that the study uses.")
    rows = [f"| {_link(Path(place), place)} | {role} |" for place, role in roles.items()]
    yield "## The author's files"
    yield "\n".join(["| File | What it is |", "|---|---|", *rows])


def _software(manifest: Mapping[str, Any]) -> Iterator[str]:
    yield "## The software"
    yield (
        "The results are in `results/`. All other files belong to `reciprocity`, including "
        "`LICENSE` and `CITATION.cff`. Its manual "
        "explains [the concepts](docs/concepts.md), [the strategies](docs/strategies.md), "
        "[the simulation](docs/method.md) and [the result files](docs/data.md). "
        f"`{MANIFEST}` records the version of each package and the checksum of each file."
    )
    if commit := manifest.get("commit"):
        changes = ", with changes that were not committed" if manifest["modified"] else ""
        yield f"The software is that of commit `{commit}`{changes}."


def _link(path: Path, words: str | None = None) -> str:
    return f"[{_text(words or path.name)}]({quote(path.as_posix())})"


def _text(text: str) -> str:
    """A user's text on one line, in which Markdown finds no markup."""
    return _MARKUP.sub(r"\\\g<0>", " ".join(text.split()))


def _code(text: str) -> str:
    """A block of YAML, whose fence is longer than any that the text could hold."""
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
    return f"{fence}yaml\n{text}{fence}"
