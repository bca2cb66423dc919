PYTHON ?= python3
BIN := .venv/bin
# Each worker may start a browser and a server of its own, so more than four gain little.
# `ARGS=-n0` runs the tests in one process.
PYTEST := $(BIN)/pytest --numprocesses logical --maxprocesses 4

.PHONY: run test test-long quick lint bench docs screenshot image-check

run: .venv/with-formats
	$(BIN)/rice-dashboard $(ARGS)

test: .venv/with-test
	$(PYTEST) -m "not long" $(ARGS)

# The rest of the tests. CI runs both targets.
test-long: .venv/with-test
	$(PYTEST) -m long $(ARGS)

quick: .venv/with-test
	$(PYTEST) -m "not slow and not browser" $(ARGS)

lint: .venv/with-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# `make bench WITH=bench` adds diffrax to the tables.
bench: .venv/with-test $(WITH:%=.venv/with-%)
	$(BIN)/python -m benchmarks.stepping
	$(BIN)/python -m benchmarks.vectors
	$(BIN)/python -m benchmarks.accuracy
	$(BIN)/python -m benchmarks.decades
	$(BIN)/python -m benchmarks.rare
	$(BIN)/python -m benchmarks.records
	$(BIN)/python -m benchmarks.slider
	$(BIN)/python -m benchmarks.startup
	$(BIN)/python -m benchmarks.classroom
	$(BIN)/python -m benchmarks.stalls

# Rewrites the table of link keys from their declarations.
docs: .venv/with-test
	$(BIN)/python -m tests.scripts.link_table

screenshot: .venv/with-test
	$(BIN)/python -m tests.scripts.screenshot

# As root on Debian, with buildah, debootstrap and Chromium.
image-check: .venv/with-test
	$(BIN)/python -m tests.scripts.image_check

$(BIN)/pip:
	$(PYTHON) -m venv .venv

# The package with one of its extras, installed again when pyproject.toml changes.
.venv/with-%: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable ".[$*]"
	touch $@
