# Each target sets up .venv itself, with the versions in constraints.txt.
PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/pip install --quiet --disable-pip-version-check --constraint constraints.txt
PARALLEL := --numprocesses auto --maxprocesses 4 --dist worksteal

.PHONY: report verify proofs runs test weekly oldest lint figures baseline docs manual benchmarks

report: .venv/has-core
	$(BIN)/bothworlds report

verify: .venv/has-core
	$(BIN)/bothworlds verify --json verdicts.json

proofs: .venv/has-core
	$(BIN)/python -m proofs_checks.proofs

# After a change to both the model and our code, or to the runs' inputs.
runs: .venv/has-core
	$(BIN)/python -m proofs_checks.proofs --runs

# The verdicts come first and share out their own work. The other tests find them in the cache.
test: .venv/has-all
	$(BIN)/pytest -m "theory or extended" tests/proofs_checks/test_theory.py
	$(BIN)/pytest $(PARALLEL) -m "not (theory or extended or slow)"

# What is too slow for every push. Run it before a release too.
weekly: .venv/has-all
	$(BIN)/pytest $(PARALLEL) -m slow
	$(BIN)/bothworlds verify --profile full
	$(MAKE) benchmarks oldest

# Every library that we name, at its lower bound. The committed numbers belong to constraints.txt.
# The linters stay out, since import-linter needs a newer rich than we do.
oldest:
	$(PYTHON) -m venv --clear .venv/oldest
	grep -v '^lint =' pyproject.toml | grep -oE '[a-z][][a-z0-9-]+>=[0-9.]+' \
		| sed 's/>=/==/' > .venv/oldest/bounds.txt
	.venv/oldest/bin/pip install --quiet --requirement .venv/oldest/bounds.txt --editable .
	.venv/oldest/bin/pytest $(PARALLEL) -m "not drift"

lint: .venv/has-all
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

figures: .venv/has-retail
	$(BIN)/bothworlds reproduce
	$(BIN)/python tests/reproductions/thinned.py
	$(MAKE) docs

baseline: .venv/has-core
	$(BIN)/bothworlds guard --write proofs_checks/baseline.json

docs: .venv/has-core
	$(BIN)/python -m reproductions.pages

manual: .venv/has-all
	$(BIN)/sphinx-build --quiet --fail-on-warning --fresh-env --conf-dir docs . build/manual

benchmarks: .venv/has-all
	$(BIN)/python benchmarks/measure.py

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/has-core: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) --editable .
	touch $@

.venv/has-retail: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) --editable ".[retail]"
	touch .venv/has-core $@

.venv/has-all: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) --editable ".[retail,cluster,test,lint,docs]"
	touch .venv/has-core .venv/has-retail $@
