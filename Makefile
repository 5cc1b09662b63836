PYTHON ?= python3
# Tests and requests already run side by side.
export OPENBLAS_NUM_THREADS ?= 1
# Many images set this, and each server that a test starts would then compile SciPy and Dash again.
unexport PYTHONDONTWRITEBYTECODE
INTERPRETER := $(if $(filter Windows_NT,$(OS)),Scripts/python.exe,bin/python)
VENV := .venv/$(INTERPRETER)
# Browser tests spend part of their time waiting, so three processes keep two cores busy.
PYTEST := -m pytest --numprocesses 3 --dist worksteal

.PHONY: run test lint docs screenshots bench lowest pins

run: .venv/requirements.txt
	$(VENV) -m app $(ARGS)

test: .venv/requirements-dev.txt
	@$(VENV) -m tools.browser
	$(VENV) $(PYTEST) $(ARGS)

lint: .venv/requirements-dev.txt
	$(VENV) -m ruff check .
	$(VENV) -m ruff format --check .
	$(VENV) -m mypy
	$(VENV) -m tools.lint_assets

# The cache would miss a change to a docstring.
docs: .venv/requirements-dev.txt
	$(VENV) -m tools.glossary
	$(VENV) -m zensical build --clean --strict

screenshots: .venv/requirements-dev.txt
	@$(VENV) -m tools.browser
	$(VENV) -m tools.screenshots $(ARGS)

# The peers get an environment of their own. line-solver asks for an older pandas than it needs, and phph needs an older
# NumPy than it asks for.
BENCH := .venv/bench/$(INTERPRETER)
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

# Needs uv. The tests again, at the lowest version of each dependency that pyproject.toml allows.
LOWEST := .venv/lowest/$(INTERPRETER)
lowest:
	uv venv --quiet --clear --python $(PYTHON) .venv/lowest
	uv pip compile pyproject.toml --quiet --python $(LOWEST) --resolution lowest-direct --output-file .venv/lowest/pins.txt
	uv pip install --quiet --python $(LOWEST) --requirement pyproject.toml --extra dev --constraint .venv/lowest/pins.txt
	@$(LOWEST) -m tools.browser
	$(LOWEST) $(PYTEST) $(ARGS)

# The target is a copy of the list, made once all of it is installed. An interpreter that is missing outdates it.
$(VENV):
.venv/%.txt: %.txt $(VENV)
	@command -v $(PYTHON) >/dev/null || { echo "Rush Hour needs Python 3.11 or later. Install it, or set PYTHON." >&2; exit 1; }
	@$(PYTHON) tools/environment.py $<
