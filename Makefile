PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
PIP := $(BIN)/pip install --quiet --disable-pip-version-check --constraint constraints.txt
INSTALL := $(PIP) --editable
# A test generates a client with it. It works with the typer and httpx that users get, though it asks for older ones.
GENERATOR := openapi-python-client==0.29.1

.PHONY: install demo test lint installs bench

install: $(VENV)/installed

demo: $(VENV)/installed
	$(BIN)/peerline demo

test: $(VENV)/installed-dev
	$(BIN)/pytest --numprocesses $(or $(WORKERS),auto) --maxprocesses 4 --dist loadfile --no-loadscope-reorder $(ARGS)

lint: $(VENV)/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

installs:
	bash .ci/installs

bench: $(VENV)/installed-bench
	$(BIN)/python -m bench $(ARGS)

$(BIN)/pip:
	$(PYTHON) -m venv $(VENV)

$(VENV)/installed: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) .
	touch $@

$(VENV)/installed-%: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) '.[$*]'
	$(if $(filter dev,$*),$(PIP) --no-deps $(GENERATOR))
	touch $@ $(VENV)/installed
