PYTHON ?= python3
VENV ?= .venv
EXTRAS := dev,dask
BIN := $(VENV)/bin
BENCHMARKS ?= step long_record vector_units simulator stage_one start_up plugin_calls free_running added_resistance large_mesh panel_counts studies risk subset fit periodic criteria seakeeping measuring water liquids set_up girder export rankine

.PHONY: demo test test-slow lint package lowest newest validate bench docs site

demo: $(VENV)/.installed
	$(BIN)/hullwave run examples/c11_parametric_roll.toml -o out/c11_parametric_roll.nc

test: $(VENV)/.installed-dev
	$(BIN)/pytest -q -n auto -m "not slow"

test-slow: $(VENV)/.installed-dev
	$(BIN)/pytest -q -n auto -m slow

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

package: $(VENV)/.installed-dev
	bash .ci/package $(BIN)/python

lowest: $(VENV)/.installed-dev
	bash .ci/lowest $(BIN)/python

newest: $(VENV)/.installed-dev
	bash .ci/newest $(BIN)/python

bench: $(VENV)/.installed
	@for name in $(BENCHMARKS); do echo "== $$name"; $(BIN)/python benchmarks/$$name.py || failed=1; done; exit $${failed:-0}

docs: $(VENV)/.installed
	$(BIN)/python docs/make_reference.py
	$(BIN)/python docs/make_axes.py

site: $(VENV)/.installed-dev
	$(BIN)/mkdocs build

validate: $(VENV)/.installed
	$(BIN)/python -m validation

# Where a pinned version has no wheel, take the newest versions that have.
install = $(BIN)/pip install -q --only-binary :all: -c constraints.txt -e $(1) || \
	{ echo "The pinned versions cannot be installed here, so the newest are used."; $(BIN)/pip install -q --prefer-binary -e $(1); }

$(VENV)/.installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv $(VENV)
	@$(call install,.)
	touch $@

$(VENV)/.installed-dev: $(VENV)/.installed
	@$(call install,'.[$(EXTRAS)]')
	touch $@
