# PYTHON is the interpreter that .venv is made from. ARGS goes to pytest or to the target's script.
PYTHON ?= python3
BIN := .venv/bin
PYTEST := $(BIN)/python -m pytest -n auto

.PHONY: setup demo test check lint bench wheel platforms
.NOTPARALLEL:

# SWI-Prolog's pack_install/1 makes the first target and these. The pack has nothing to build.
ifdef SWIPL_PACK_VERSION
nothing check install clean distclean: ;
else

setup:
	@$(PYTHON) scripts/environment.py

demo:
	@$(PYTHON) scripts/environment.py --bare
	$(BIN)/loenda crosscheck examples/ais6.cnf --engines python,prolog,native

test: setup
	@$(PYTHON) scripts/system_packages.py
	$(PYTEST) --dist worksteal -m "not slow" $(ARGS)

# A file's tests stay in one process, so that no build is made twice.
check: test
	$(PYTEST) --dist loadfile -m slow $(ARGS)

lint: setup
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy

bench: setup
	$(BIN)/python -m tests.benchmarks $(ARGS)

wheel:
	@$(PYTHON) scripts/make_wheel.py

platforms: setup
	$(BIN)/python scripts/platforms.py $(ARGS)

endif
