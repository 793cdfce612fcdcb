PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin

.PHONY: audit test test-spawn test-floors soundness lint bench docs

audit: $(VENV)/.product
	$(BIN)/verify report claims/chen-fu --out report

test: $(VENV)/.tools
	$(BIN)/pytest -n auto

# Workers start as they do on macOS and Windows.
test-spawn: $(VENV)/.tools
	VERIFY_START_METHOD=spawn $(BIN)/pytest -n auto tests/audit/test_engine.py tests/test_api.py

# The least version of each dependency that pyproject.toml accepts, in an environment of its own.
test-floors:
	$(PYTHON) -m venv --clear build/floors
	grep -o '[a-z0-9.-]*>=[0-9.]*' pyproject.toml | grep -v '^>' | sed 's/>=/==/' > build/floors/floors.txt
	build/floors/bin/pip install --quiet --no-compile --constraint build/floors/floors.txt --editable ".[dev]"
	build/floors/bin/pytest -n auto

soundness: $(VENV)/.tools
	$(BIN)/pytest -n auto -m soundness tests

lint: $(VENV)/.tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict verify

bench: $(VENV)/.product
	$(BIN)/python benchmarks/run.py $(GROUPS)

docs: $(VENV)/.product
	$(BIN)/verify schema > docs/claim.schema.json
	$(BIN)/python docs/library.py > docs/library.md

$(VENV)/.product: pyproject.toml constraints.txt
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --no-compile --constraint constraints.txt --editable .
	touch $@

$(VENV)/.tools: $(VENV)/.product
	$(BIN)/pip install --quiet --no-compile --constraint constraints.txt --editable ".[dev]"
	touch $@
