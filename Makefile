PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt

.PHONY: demo test lint benchmarks

demo: .venv/installed
	$(BIN)/trajcat generate mars 2026
	$(BIN)/trajcat sql "select transfer_type, length_days, open_date, close_date, c3_km2_s2 \
		from launch_periods where catalog = 'earth-mars-2026' order by 1, 2"
	$(BIN)/trajcat report earth-mars-2026

test: lint .venv/older-duckdb
	@command -v chromium >/dev/null || $(BIN)/playwright install --only-shell chromium \
		|| echo "No browser could be installed, so the tests of the report's page will be skipped."
	$(BIN)/pytest --numprocesses 3 --dist loadfile

lint: .venv/installed-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmarks: .venv/installed-benchmarks
	@$(MAKE) --silent .venv/ivlam || echo "ivlam needs gfortran. It did not build, so its figure is left out."
	$(BIN)/python -m benchmarks

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "trajcat needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing trajcat into .venv; this takes a minute or two."
	$(INSTALL) --editable .
	@touch $@

.venv/installed-%: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) --editable '.[$*,test]'
	@touch $@ .venv/installed

# The oldest DuckDB client that must open our files. It cannot share an environment with the current one.
.venv/older-duckdb: | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --no-deps --target $@ duckdb==1.4.5

# The fastest other Lambert solver. It needs NumPy 1, so it cannot share an environment either.
.venv/ivlam: | $(BIN)/python
	$(PYTHON) -m venv $@
	$@/bin/python -m pip install --quiet --disable-pip-version-check 'numpy<2' ivlam==0.2.0 || (rm -r $@; false)
