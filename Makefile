PYTHON ?= python3
BIN := .venv/$(if $(filter Windows_NT,$(OS)),Scripts,bin)

.PHONY: run test lint bench pins

run: .venv/requirements.txt
	$(BIN)/python -m app $(ARGS)

test: .venv/requirements-dev.txt
	$(BIN)/python -m pytest --numprocesses 2 $(ARGS)

lint: .venv/requirements-dev.txt
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: .venv/requirements.txt
	$(BIN)/python -m benchmarks $(ARGS)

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
	$(BIN)/python -m pip install --quiet --requirement $<
	cp $< $@
