"""Write the conda files from versions.txt, with every indirect package. `make lock` runs this."""

import subprocess
import sys
import tomllib
from pathlib import Path

VERSIONS = Path("envs/versions.txt")
# Only conda needs these. The pip lock runs on the user's Python, and wheels bring their own BLAS.
PYTHON, OPENBLAS, PIP = "3.11.17", "0.3.34", "26.2.1"
PLATFORM = "x86_64-manylinux_2_28"
GROUP_PREFIX = "env-"  # marks the dependency groups of pyproject.toml that are conda environments
NOT_ON_CONDA_FORGE = {"mpltern"}
WITHOUT_EXTRAS = {"matplotlib", "seaborn"}  # conda-forge has these as NAME-base, without Qt
HEADER = f"""# Written by `make lock`, from the group {{group}} of pyproject.toml.
channels:
  - conda-forge
dependencies:
  - python=={PYTHON}
  - libopenblas=={OPENBLAS}
"""


def pinned_packages(group: str) -> dict[str, str]:
    """The version of every package that a dependency group needs."""
    command = ["uv", "pip", "compile", "--group", group, "-c", str(VERSIONS)]
    command += ["--python-version", PYTHON.rpartition(".")[0], "--python-platform", PLATFORM]
    command += ["--no-header", "--no-annotate"]
    pins = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout.split()
    if unlisted := set(pins) - set(VERSIONS.read_text().splitlines()):
        sys.exit(f"error: choose a version in {VERSIONS} for {', '.join(sorted(unlisted))}")
    return dict(pin.split("==") for pin in pins)


def write_conda_file(group: str) -> None:
    from_conda, from_pip = "", ""
    for package, version in pinned_packages(group).items():
        if package in NOT_ON_CONDA_FORGE:
            from_pip += f"      - {package}=={version}\n"
        else:
            name = f"{package}-base" if package in WITHOUT_EXTRAS else package
            from_conda += f"  - {name}=={version}\n"
    if from_pip:
        from_pip = f"  - pip=={PIP}\n  - pip:\n{from_pip}"
    text = HEADER.format(group=group) + from_conda + from_pip
    Path("envs", f"{group.removeprefix(GROUP_PREFIX)}.yaml").write_text(text)


def main() -> None:
    project = tomllib.loads(Path("pyproject.toml").read_text())
    for group in project["dependency-groups"]:
        if group.startswith(GROUP_PREFIX):
            write_conda_file(group)


if __name__ == "__main__":
    main()
