# Each target sets up .venv itself, with the versions in constraints.txt.
PYTHON ?= python3
BIN := .venv/bin

.PHONY: verify test lint baseline

verify: .venv/core
	$(BIN)/bothworlds verify --json verdicts.json

test: .venv/everything
	$(BIN)/pytest --numprocesses auto --maxprocesses 4

lint: .venv/everything
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

baseline: .venv/core
	$(BIN)/bothworlds guard --write proofs_checks/baseline.json

.venv/core: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --constraint constraints.txt --editable .
	touch $@

.venv/everything: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --constraint constraints.txt --editable ".[retail,cluster,test,lint]"
	touch .venv/core $@
