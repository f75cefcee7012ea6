# Each target sets up .venv itself, with the versions in constraints.txt.
PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/pip install --quiet --disable-pip-version-check --constraint constraints.txt

.PHONY: report verify test lint figures baseline docs

report: .venv/has-retail
	$(BIN)/bothworlds report

verify: .venv/has-core
	$(BIN)/bothworlds verify --json verdicts.json

test: .venv/has-all
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist worksteal

lint: .venv/has-all
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

figures: .venv/has-retail
	$(BIN)/bothworlds reproduce

baseline: .venv/has-core
	$(BIN)/bothworlds guard --write proofs_checks/baseline.json

docs: .venv/has-core
	$(BIN)/python -m reproductions.claim_notes > .venv/claims.md
	mv .venv/claims.md docs/claims.md

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/has-core: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) --editable .
	touch $@

.venv/has-retail: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) --editable ".[retail]"
	touch .venv/has-core $@

.venv/has-all: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) --editable ".[retail,cluster,test,lint]"
	touch .venv/has-core .venv/has-retail $@
