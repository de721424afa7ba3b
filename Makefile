PYTHON ?= $(shell command -v python3.11 || echo python3)
BIN := .venv/bin
# Without compiled bytecode, every start of Prefect and Great Expectations is three times as slow.
INSTALL := $(BIN)/uv pip install --quiet --compile-bytecode --python $(BIN)/python
DEMO ?= demo-$(shell date +%Y%m%d-%H%M%S)

.PHONY: install demo test quick test-lowest test-newest lint bench messages docs lock

install: .venv/installed

.venv/installed: pyproject.toml requirements.lock
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check uv
	$(INSTALL) --requirement requirements.lock
	$(INSTALL) --no-deps --editable .
	touch $@

demo: install
	$(BIN)/rescreen demo $(if $(wildcard demo),$(DEMO),demo)
	@echo "First run 'source .venv/bin/activate', which makes rescreen a command of this shell."

test: install
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile

quick: install
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile -m "not slow and not long"

# Each in an environment of its own: the tests without servers, and those that run every library from end to end.
NEWEST ?= python3.14
ACROSS := --numprocesses auto --maxprocesses 4 --dist loadfile -m "not slow or across"
EXTRAS := .[postgres,s3,dask,terrain]

test-lowest: install
	$(BIN)/uv venv --quiet --clear --python $(PYTHON) .venv-lowest
	$(BIN)/uv pip install --quiet --compile-bytecode --python .venv-lowest --resolution lowest-direct --editable '$(EXTRAS)'
	$(BIN)/uv pip freeze --quiet --python .venv-lowest --exclude-editable > .venv-lowest/lowest.txt
	$(BIN)/uv pip install --quiet --python .venv-lowest --constraint .venv-lowest/lowest.txt --editable '.[test]'
	.venv-lowest/bin/pytest $(ACROSS)

test-newest: install
	$(BIN)/uv venv --quiet --clear --python $(NEWEST) .venv-newest
	$(BIN)/uv pip install --quiet --compile-bytecode --python .venv-newest --editable '$(EXTRAS)' --editable '.[test]'
	.venv-newest/bin/pytest $(ACROSS)

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: install
	$(BIN)/python -m benchmarks $(ONLY)

messages: install
	$(BIN)/python -m tests.support.catalogues

docs: install
	$(BIN)/python -m tests.support.reference

lock:
	$(BIN)/uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 \
		--no-header --no-annotate --quiet --output-file requirements.lock
