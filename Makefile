PYTHON ?= python3
VENV ?= .venv
RANKS ?= 4
ARGS ?= R1

BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --no-compile
# pip would do this on one core, and for the libraries' own tests too.
BYTECODE := $(BIN)/python -m compileall -qq -j0 -x '/tests/' $(VENV)/lib

.PHONY: run test lint

# The ranks write to a pipe, so only this recipe can tell whether there is a terminal.
LIVE := $(if $(filter check list report compile --progress%,$(ARGS)),,--progress live)

run: $(VENV)/installed
	@if [ -t 1 ]; then live="$(LIVE)"; export COLUMNS="$$(tput cols || echo 80)"; fi; \
	$(BIN)/mpirun -n $(RANKS) $(BIN)/python -m islands $(ARGS) $$live

# The search compiles while the tests' libraries install. Tests start hundreds of processes, so their
# bytecode is kept whatever Python was told, and a third worker fills the time that they spend waiting.
test: $(VENV)/installed
	$(BIN)/python -m compileall -q islands solver benchmarks
	$(BIN)/python -m islands compile --fleets >/dev/null 2>&1 & \
	trap 'kill $$! 2>/dev/null || true' EXIT; \
	$(MAKE) --silent $(VENV)/installed-test $(VENV)/osrm && \
	$(BIN)/python -m pytest --numprocesses 3 --dist worksteal $(PYTEST_ARGS)

lint: $(VENV)/installed-test $(VENV)/installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache
	$(BIN)/mypy
	npx --yes @biomejs/biome@2.3.8 ci --error-on-warnings

$(VENV)/installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(INSTALL) --editable ".[mpich]"
	-$(BYTECODE)
	@touch $@

# OSRM's programs, for the tests. Its wheel asks for Python 3.12, but they run with any.
$(VENV)/osrm: | $(VENV)/installed
	-$(INSTALL) --target $@ --python-version 3.12 --only-binary :all: --no-deps osrm-bindings

$(VENV)/installed-%: $(VENV)/installed
	$(INSTALL) --editable ".[$*]"
	-$(BYTECODE)
	@touch $@
