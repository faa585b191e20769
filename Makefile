# `make reproduce ARGS="--config mu=0.01"` passes arguments on to Snakemake.
PYTHON ?= python3
ARGS ?=
BIN := .venv/bin
LOCK := uv pip compile pyproject.toml --universal --python-version 3.11 --generate-hashes \
	--no-header --no-annotate --quiet

.PHONY: reproduce install test lint benchmark test-slurm spread schema graph lock

reproduce: install
	$(BIN)/snakemake --cores all $(ARGS)

install: .venv/.requirements

test: .venv/.requirements-dev
	$(BIN)/pytest -n auto $(ARGS)

lint: .venv/.requirements-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/snakefmt --check workflow
	$(BIN)/snakemake --lint

benchmark: install
	$(BIN)/python scripts/benchmarks/speed.py $(ARGS)

# Needs root and Debian's slurmctld, slurmd, slurm-client, munge and iproute2.
test-slurm: .venv-slurm/.requirements-slurm
	tests/slurm.sh .venv-slurm/bin

spread: install
	$(BIN)/snakemake --cores all results/spread/seed_spread.csv
	cp results/spread/seed_spread.csv config/seed_spread.csv

schema: install
	$(BIN)/python -m reciprocity.settings.reference

# Needs Graphviz.
graph: install
	$(BIN)/snakemake --rulegraph | dot -Tsvg -Grankdir=LR -o docs/rules.svg

# Needs uv. Afterwards bring envs/*.yaml in line; a test tells where they differ.
lock:
	$(LOCK) --group install -o envs/requirements.txt
	$(LOCK) --group install --group dev -c envs/requirements.txt -o envs/requirements-dev.txt
	$(LOCK) --group install --extra slurm -c envs/requirements.txt -o envs/requirements-slurm.txt

define install_lock
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(@D)
	$(@D)/bin/python -m pip install --quiet --require-hashes --no-deps -r $<
	$(@D)/bin/python -m pip install --quiet --no-deps --no-build-isolation --editable .
	touch $@
endef

.venv/.%: envs/%.txt pyproject.toml
	$(install_lock)

.venv-slurm/.%: envs/%.txt pyproject.toml
	$(install_lock)
