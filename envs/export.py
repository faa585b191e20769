"""Write the conda files from the lock, with every indirect package. `make lock` runs this."""

import subprocess
import tomllib
from pathlib import Path

PYTHON = "3.11"
HEAD = f"""# Written by `make lock`, from the group env-{{name}} of pyproject.toml.
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python ={PYTHON}
  - pip
  - pip:
"""

for group in tomllib.loads(Path("pyproject.toml").read_text())["dependency-groups"]:
    if (name := group.removeprefix("env-")) != group:
        command = ["uv", "pip", "compile", "--group", group, "-c", "envs/requirements.txt"]
        command += ["--python-version", PYTHON, "--python-platform", "x86_64-manylinux_2_28"]
        command += ["--no-header", "--no-annotate"]
        pins = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout.split()
        lines = "".join(f"      - {pin}\n" for pin in pins)
        Path("envs", f"{name}.yaml").write_text(HEAD.format(name=name) + lines)
