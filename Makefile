PYTHON ?= python3
VENV ?= .venv
BIN := $(abspath $(VENV))/bin
PYTEST := $(BIN)/pytest -n auto --maxprocesses 4 --dist loadfile
KERNEL_TESTS := tests/test_kernels.py tests/io tests/pc tests/qualitative tests/storage tests/time
EXAMPLES := ontologies/examples

.PHONY: demo test test-bounds kernels lint peers clean

demo: kernels
	@mkdir -p build
	$(BIN)/rulegen reason $(EXAMPLES)/us-states.ttl --omit geo:rcc8dc -o build/us.ttl
	$(BIN)/rulegen query $(EXAMPLES)/us-states.ttl --query-file $(EXAMPLES)/us-neighbour.rq
	$(BIN)/rulegen explain $(EXAMPLES)/us-states.ttl --fact us:c48141 geo:rcc8ec us:NewMexico
	$(BIN)/rulegen compare $(EXAMPLES)/us-states.ttl --against pc

test: $(VENV)/test.installed kernels
	$(PYTEST)

# The tests that reach kernels, on a copy in which each index is checked against its bounds.
test-bounds: $(VENV)/test.installed
	rm -rf build/bounds && mkdir -p build/bounds
	cp -R prebuild ontologies pyproject.toml rulegen rules templates tests build/bounds
	cd build/bounds && $(BIN)/python -m prebuild --checked
	cd build/bounds && RULEGEN_BOUNDS_CHECKED=1 $(PYTEST) $(KERNEL_TESTS)

# It compiles only if a kernel has changed.
kernels: $(VENV)/build.installed
	$(BIN)/python -m prebuild

lint: $(VENV)/lint.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# The other reasoners and tools on PyPI. Without them, their tests skip.
peers: $(VENV)/peers.installed

clean:
	rm -rf $(VENV) build dist rulegen/*.so rulegen/pc/*.so rulegen/prepared.pickle

$(BIN)/pip:
	$(PYTHON) -m venv $(VENV)

$(VENV)/%.installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable '.[$*]'
	@touch $@
