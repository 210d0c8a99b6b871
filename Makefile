PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test test-slow lint docs peers

run: .venv/.app
	@$(BIN)/python -m vaxtui.store.warm_up
	@$(BIN)/vaxtui $(PRESET)

test: .venv/.dev
	$(BIN)/python -m vaxtui.store.warm_up
	$(BIN)/pytest -q -n 2 --dist worksteal -m "not slow"

test-slow: .venv/.dev
	$(BIN)/python -m vaxtui.store.warm_up
	$(BIN)/pytest -q -n 2 --dist worksteal -m slow

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: .venv/.dev
	$(BIN)/python docs/generate.py

# The other simulators that benchmarks/ measures against.
peers: .venv/.dev
	$(BIN)/python -m pip install -q -e ".[peers]"

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "vaxtui needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/.app: pyproject.toml | $(BIN)/pip
	@echo "Installing vaxtui into .venv (once, about a minute)"
	$(BIN)/python -m pip install -q -e ".[figures,countries]"
	@touch $@

.venv/.dev: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install -q -e ".[dev]"
	@touch $@ .venv/.app
