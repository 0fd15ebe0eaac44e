PYTHON ?= python3
BIN := .venv/bin
TWO_PROCESSES := -n 2 --dist loadgroup --no-loadscope-reorder

.PHONY: run test test-floors check benchmark

run: .venv/.app
	$(BIN)/contrastlens

# One thread for each process: idle BLAS threads spin, and would slow the other process down.
test: .venv/.dev
	OMP_NUM_THREADS=1 $(BIN)/pytest $(TWO_PROCESSES)

# The same tests in an environment of their own, on the oldest release of each dependency.
test-floors: .venv/.dev
	$(BIN)/python -m venv .venv/floors
	$(BIN)/python .ci/floors.py > .venv/floors/pins.txt
	.venv/floors/bin/python -m pip install --quiet --disable-pip-version-check \
		-c .venv/floors/pins.txt -e '.[test]'
	OMP_NUM_THREADS=1 .venv/floors/bin/pytest $(TWO_PROCESSES) $(TESTS)

check: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	npx --yes @biomejs/biome@2.3.9 lint --error-on-warnings

benchmark: .venv/.app
	$(BIN)/python -m benchmarks.mining speed

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Contrastlens needs Python 3.11 or later; try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/.app: pyproject.toml requirements.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -r requirements.txt
	touch $@

.venv/.dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -e '.[dev]'
	touch $@ .venv/.app
