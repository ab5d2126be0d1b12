PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready

.PHONY: install demo test lint mutations

install: $(READY)

$(READY): pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable '.[dev]'
	touch $@

demo: $(READY)
	$(BIN)/forebay demo $(ARGS)

# More workers than a small machine has cores, since many tests wait on real processes.
test: $(READY)
	$(BIN)/python -m pytest --numprocesses 3 --dist loadfile $(ARGS)

mutations: $(READY)
	$(BIN)/python -m tests.mutations.run $(ARGS)

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
