PYTHON ?= $(shell command -v python3.11 || echo python3)
BIN := .venv/bin
# Without compiled bytecode, every start of Prefect and Great Expectations is three times as slow.
INSTALL := $(BIN)/uv pip install --quiet --compile-bytecode --python $(BIN)/python
DEMO ?= demo-$(shell date +%Y%m%d-%H%M%S)

.PHONY: install demo test quick lint bench messages lock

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
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile -m "not slow"

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: install
	$(BIN)/python -m benchmarks $(ONLY)

messages: install
	$(BIN)/python -m tests.support.catalogues

lock:
	$(BIN)/uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 \
		--no-header --no-annotate --quiet --output-file requirements.lock
