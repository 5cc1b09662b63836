PYTHON ?= python3
# Tests and requests already run side by side.
export OPENBLAS_NUM_THREADS ?= 1
BIN := .venv/$(if $(filter Windows_NT,$(OS)),Scripts,bin)

.PHONY: run test lint bench pins

run: .venv/requirements.txt
	$(BIN)/python -m app $(ARGS)

test: .venv/requirements-dev.txt
	$(BIN)/python -m pytest --numprocesses 2 --dist worksteal $(ARGS)

lint: .venv/requirements-dev.txt
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# The peers get an environment of their own. line-solver asks for an older pandas than it needs, and phph needs an older
# NumPy than it asks for.
BENCH := $(subst .venv,.venv/bench,$(BIN))/python
bench:
	$(PYTHON) -m venv .venv/bench
	$(BENCH) -m pip install --quiet --requirement benchmarks/requirements.txt
	$(BENCH) -m pip install --quiet --no-warn-conflicts --requirement requirements-dev.txt
	$(BENCH) -m pip install --quiet --no-warn-conflicts "numpy<2.4"
	$(BENCH) -m benchmarks $(ARGS)

# Needs uv. The flags keep the registry's address out of the files.
COMPILE := uv pip compile pyproject.toml --universal --python-version 3.11 --no-header --no-annotate --quiet
pins:
	$(COMPILE) --output-file requirements.txt
	$(COMPILE) --extra dev --constraint requirements.txt --output-file requirements-dev.txt

.venv/pyvenv.cfg:
	@$(PYTHON) -c "import sys; sys.exit(sys.version_info < (3, 11) and 'Rush Hour needs Python 3.11 or later: set PYTHON')"
	$(PYTHON) -m venv .venv

# The copy records which list is installed.
.venv/%.txt: %.txt | .venv/pyvenv.cfg
	$(BIN)/python -m pip install --quiet --no-compile --requirement $<
	cp $< $@
