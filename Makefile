PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
EXAMPLES := ontologies/examples

.PHONY: demo test lint peers clean

demo: $(VENV)/core.installed
	@mkdir -p build
	$(BIN)/rulegen reason $(EXAMPLES)/us-states.ttl --omit geo:rcc8dc -o build/us.ttl
	$(BIN)/rulegen query $(EXAMPLES)/us-states.ttl --query-file $(EXAMPLES)/us-neighbour.rq
	$(BIN)/rulegen explain $(EXAMPLES)/us-states.ttl --fact us:c48141 geo:rcc8ec us:NewMexico
	$(BIN)/rulegen compare $(EXAMPLES)/us-states.ttl --against pc

test: $(VENV)/test.installed
	$(BIN)/pytest -n auto --maxprocesses 4 --dist loadfile

lint: $(VENV)/lint.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# The other reasoners and tools on PyPI. Without them, their tests skip.
peers: $(VENV)/peers.installed

clean:
	rm -rf $(VENV) build dist

$(BIN)/pip:
	$(PYTHON) -m venv $(VENV)

$(VENV)/core.installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	@touch $@

$(VENV)/%.installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable '.[$*]'
	@touch $@
