VENV ?= .venv
RESULTS ?= results
REPORTS ?= reports

ifeq ($(OS),Windows_NT)
PYTHON ?= python
SCRIPTS := Scripts
MODULE := algorithms/betadraw/_prebuilt/native.pyd
else
PYTHON ?= python3
SCRIPTS := bin
MODULE := algorithms/betadraw/_prebuilt/native.abi3.so
endif
BIN := $(VENV)/$(SCRIPTS)
# The extension module has a rule of its own, which builds it with the pinned Numba.
PIP = BETADRAW_BUILD=none $(BIN)/python -m pip install --quiet --disable-pip-version-check
# The pinned versions where they have wheels, and otherwise the nearest that do. Every run records its versions.
install = $(PIP) --only-binary :all: --constraint constraints.txt $(1) \
	|| { echo "The pinned versions do not install here; taking the nearest that do."; $(PIP) --prefer-binary $(1); }
RUN_FLAGS := --results "$(RESULTS)" $(if $(filter-out 0,$(QUICK)),--quick) $(if $(MACHINE),--machine "$(MACHINE)")
RUN_FLAGS += $(if $(TIMER),--timer "$(TIMER)") $(foreach method,$(WITH),--with "$(method)")
ENVIRONMENT_FLAGS := $(if $(filter 0,$(PINNED)),--unpinned) $(if $(filter-out file,$(origin PYTHON)),--this-python)
REPORT := betabench report --results "$(RESULTS)" --out "$(REPORTS)"
# A report needs nothing from conda-forge. Until something else is installed it has a virtual environment of its own,
# so that the main one can still be made by the pinned Python.
REPORT_ONLY := $(VENV)/report-only
REPORT_VENV := $(if $(wildcard $(VENV)/.installed)$(filter-out report,$(MAKECMDGOALS)),$(VENV),$(REPORT_ONLY))
PACKAGE_FILES := pyproject.toml constraints.txt algorithms/betadraw/VERSION
MODULE_SOURCES := $(wildcard $(addprefix algorithms/betadraw/,_auto/*.py _auto/*/*.py _prebuilt/*.py _prebuilt/*.[ch] _jit.py _special.py))

ifneq ($(words $(VENV)),1)
$(error make cannot use a VENV whose path has spaces; choose another, or make a link to it)
endif
# An environment keeps the Python that made it.
ifneq ($(and $(filter-out file,$(origin PYTHON)),$(wildcard $(VENV)/pyvenv.cfg)),)
WHICH := -c "import os, sys; print(os.path.realpath(sys.base_prefix), sys.version)"
ifneq ($(shell $(PYTHON) $(WHICH)),$(shell $(BIN)/python $(WHICH)))
$(error $(VENV) was made by another Python than $(PYTHON); delete it, or name a new folder with VENV=...)
endif
endif

.PHONY: bench bench-all mkl peers report publish lock test test-quick test-aarch64 test-oldest test-wheel lint module environment tools

bench-all: EXPERIMENTS ?= all

# A failed cell (status 1) still gets its report.
bench bench-all: environment $(VENV)/.installed module
	@$(BIN)/betabench run $(EXPERIMENTS) $(RUN_FLAGS); status=$$?; [ $$status -le 1 ] && $(BIN)/$(REPORT) && exit $$status

# Adds Intel MKL as a peer; it exists only for x86-64 Linux and Windows.
mkl: $(VENV)/.installed
	$(call install,--editable ".[mkl]")

# Adds randompack as a peer.
peers: $(VENV)/.installed
	$(call install,--editable ".[peers]")

report: $(REPORT_VENV)/.installed
	$(REPORT_VENV)/$(SCRIPTS)/$(REPORT)

# For maintainers: every finished run in results/ becomes a published one, and reports/published and the
# figures in the README and the docs are rendered from them.
publish: $(VENV)/.installed
	cd results && LC_ALL=C ls */*/cells.json.gz | sed 's|/cells.json.gz||' >published.txt
	$(BIN)/betabench report --results results --out reports/published
	$(BIN)/python docs/generate.py

# For maintainers, after an edit to environment/pins.py.
lock:
	$(PYTHON) -m environment lock

test: environment tools $(VENV)/.installed-dev module
	$(BIN)/python -m pytest -n auto --maxprocesses 4 --dist worksteal -rs

test-quick: environment $(VENV)/.installed-dev module
	$(BIN)/python -m pytest -n auto --maxprocesses 4 --dist worksteal -q -m "not slow"

# Slow, and outside CI: it needs Debian 12 and qemu-user.
test-aarch64: $(VENV)/.installed-dev
	tests/aarch64.sh $(BIN)/python .aarch64

# Slow, and outside CI: the tests on the lower bounds of the dependencies. It needs python3.11.
test-oldest:
	tests/oldest.sh .oldest $(TESTS)

# Slow, and outside CI: a wheel with every instruction set, on older CPUs. It needs x86-64 Linux and qemu-user.
test-wheel: $(VENV)/.installed-dev
	TEST_WHEEL=1 $(BIN)/python -m pytest -rs tests/installer/test_older_cpus.py

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache
	$(BIN)/mypy

# The pinned Python and R, and an empty virtual environment. It takes no time once they are there.
environment:
	@$(PYTHON) -m environment study --venv "$(VENV)" $(ENVIRONMENT_FLAGS)

# actionlint, and the oldest Python with which make starts. Without them, their tests are skipped.
tools: environment
	@$(if $(filter 0,$(PINNED)),,$(PYTHON) -m environment tools || [ $$? = 1 ])

$(VENV)/.installed: $(PACKAGE_FILES) | $(if $(wildcard $(VENV)/.installed),,environment)
	@echo "Installing the pinned Python packages from PyPI into $(VENV), about 130 MB."
	@$(call install,--no-compile --editable .)
	@rm -rf $(REPORT_ONLY)
	@# Quicker than pip's own compiling: on every core, and without the libraries' tests.
	-@$(BIN)/python -m compileall -qq -j0 -x '[/\\]tests[/\\]' $(VENV) algorithms betabench
	@touch $@

module: $(MODULE)

# With every instruction set that this CPU can run, since `make bench` times each.
# Where it cannot be built, it says why, and Numba does the work.
$(MODULE): $(MODULE_SOURCES) constraints.txt | $(VENV)/.installed
	@echo "Building betadraw's extension module, which takes up to a minute."
	@$(BIN)/python -c "import setuptools.errors" 2>/dev/null || { $(call install,setuptools); }
	@BETADRAW_KERNELS=numba $(BIN)/python -m betadraw._prebuilt.build --runnable || true

$(REPORT_ONLY)/.installed: BIN := $(REPORT_ONLY)/$(SCRIPTS)
$(REPORT_ONLY)/.installed: $(PACKAGE_FILES)
	@echo "Installing the pinned Python packages from PyPI into $(REPORT_ONLY)."
	@$(PYTHON) -m environment venv --venv $(REPORT_ONLY) $(ENVIRONMENT_FLAGS)
	@$(call install,--no-compile --editable .)
	@touch $@

$(VENV)/.installed-dev: $(VENV)/.installed
	$(call install,--editable ".[dev]")
	@touch $@
