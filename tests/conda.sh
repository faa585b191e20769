#!/usr/bin/env bash
# Run the tiny config in the conda environments, and compare with a run in a virtual environment.
# Usage: tests/conda.sh VENV_BIN
set -euo pipefail

command -v conda >/dev/null || { echo "conda is not on PATH; activate its base first" >&2 && exit 1; }
bin=$(cd "${1:?the bin folder of a virtual environment}" && pwd)
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'status=$?; [ $status = 0 ] || tail -n 20 "$work"/*.log; rm -rf "$work"' EXIT

# The base first and then the virtual environment, whose Python then comes first on PATH.
set +u
source "$(conda info --base)/bin/activate" base
source "$bin/activate"
set -u

run() {
  snakemake archive results/accuracy/sizes/25.parquet --snakefile "$root/workflow/Snakefile" \
    --directory "$work/$1" --configfile "$root/tests/tiny.yaml" --config standard_error=0.01 \
    --cores all "${@:2}" >"$work/$1.log" 2>&1
}
run venv
run conda --sdm conda

for name in figures tables explorer.html; do
  diff --recursive "$work/venv/results/$name" "$work/conda/results/$name"
done
python - "$work" <<'PYTHON'
import json, sys, zipfile
from pathlib import Path
from reciprocity.storage.parquet import read_frame

venv, conda = (Path(sys.argv[1], name, "results") for name in ("venv", "conda"))
for path in venv.rglob("*.parquet"):
    assert read_frame(path).equals(read_frame(conda / path.relative_to(venv))), path
theirs, ours = (
    json.loads(zipfile.ZipFile(folder / "archive.zip").read("reciprocity/MANIFEST.json"))["versions"]
    for folder in (venv, conda)
)
assert ours.keys() == theirs.keys() and all(ours.values()), ours
PYTHON

# The pins are complete, and a job refuses an environment that has lost one.
built=0
for python in "$work"/conda/.snakemake/conda/*/bin/python; do
  diff <("$python" -s -m pip freeze | grep == | grep -vE '^(setuptools|wheel)=' | tr A-Z_ a-z- | sort) \
    <(grep -o '[^ ]*==.*' "${python%/bin/python}.yaml" | sort)
  "$python" -m pip uninstall --quiet --yes pyarrow 2>/dev/null
  built=$((built + 1))
done
if run conda --sdm conda --forcerun save_config; then exit 1; fi
grep -q "pyarrow missing in place of" "$work/conda.log"
echo "Conda built $built environments; every figure, table and value equals the virtual environment's."
