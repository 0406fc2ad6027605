PYTHON ?= python3
VENV ?= .venv
RESULTS ?= results
REPORTS ?= reports

ifeq ($(OS),Windows_NT)
BIN := $(VENV)/Scripts
else
BIN := $(VENV)/bin
endif
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check
RUN_FLAGS := --results "$(RESULTS)" $(if $(filter-out 0,$(QUICK)),--quick) $(if $(MACHINE),--machine "$(MACHINE)")
REPORT := $(BIN)/betabench report --results "$(RESULTS)" --out "$(REPORTS)"

.PHONY: bench bench-all mkl peers report test lint

bench-all: EXPERIMENTS ?= all

# A failed cell (status 1) still gets its report.
bench bench-all: $(VENV)/.installed
	$(BIN)/betabench run $(EXPERIMENTS) $(RUN_FLAGS); status=$$?; [ $$status -le 1 ] && $(REPORT) && exit $$status

# Adds Intel MKL as a peer; it exists only for x86-64 Linux and Windows.
mkl: $(VENV)/.installed
	$(INSTALL) --constraint constraints.txt --editable ".[mkl]"

# Adds randompack as a peer.
peers: $(VENV)/.installed
	$(INSTALL) --constraint constraints.txt --editable ".[peers]"

report: $(VENV)/.installed
	$(REPORT)

test: $(VENV)/.installed-dev
	$(BIN)/python -m pytest -n auto --maxprocesses 4 -rs

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

$(VENV)/.installed: pyproject.toml constraints.txt
	@$(PYTHON) -c "import sys; sys.exit(sys.version_info < (3, 11) and 'betabench needs Python 3.11 or later; name one with make PYTHON=...')"
	$(PYTHON) -m venv $(VENV)
	$(INSTALL) --no-compile --constraint constraints.txt --editable .
	@# Quicker than pip's own compiling: on every core, and without the libraries' tests.
	-@$(BIN)/python -m compileall -qq -j0 -x '[/\\]tests[/\\]' $(VENV) algorithms betabench
	@touch $@

$(VENV)/.installed-dev: $(VENV)/.installed
	$(INSTALL) --constraint constraints.txt --editable ".[dev]"
	@touch $@
