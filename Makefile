PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: run test lint pytest bench screenshots

run: $(VENV)/.installed
	$(BIN)/twoitem app

test: $(VENV)/.installed-dev
	@$(MAKE) --no-print-directory --jobs=2 lint pytest

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/deno lint --quiet
	$(BIN)/mypy

# The tests start many processes, and each would compile the package again if Python is set not to cache it.
pytest: $(VENV)/.installed-dev
	$(BIN)/python -m compileall -q twoitem
	$(BIN)/pytest -q -n 2 --dist worksteal

# The one function that is compared with needs only NumPy and SciPy.
bench: $(VENV)/.installed-dev
	$(BIN)/pip install --quiet --no-deps 'stockpyl>=1,<2'
	$(BIN)/python -m benchmarks $(ONLY)

screenshots: $(VENV)/.installed-dev
	$(BIN)/python -m docs.screenshots

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("twoitem needs Python 3.11 or newer: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: requirements.txt pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	touch $@

$(VENV)/.installed-dev: requirements-dev.txt $(VENV)/.installed
	$(BIN)/pip install --quiet -r requirements-dev.txt
	touch $@
