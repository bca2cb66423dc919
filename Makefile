PYTHON ?= python3
BIN := .venv/bin
OLDEST_PYTHON := $(shell sed -n 's/^requires-python = ">=\(.*\)"/\1/p' pyproject.toml)
# Each worker may start a browser and a server of its own, so more than four gain little.
# `ARGS=-n0` runs the tests in one process.
PYTEST := $(BIN)/pytest --numprocesses logical --maxprocesses 4

.PHONY: run test test-long quick lint bench docs site screenshot animation constraints wheel-check image-check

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
	$(BIN)/python -m benchmarks.spectra
	$(BIN)/python -m benchmarks.records
	$(BIN)/python -m benchmarks.slider
	$(BIN)/python -m benchmarks.startup
	$(BIN)/python -m benchmarks.classroom
	$(BIN)/python -m benchmarks.stalls

# Rewrites the table of link keys from their declarations.
docs: .venv/with-test
	$(BIN)/python -m tests.scripts.link_table

# Builds the manual into build/site. Any warning fails, such as one about a broken link.
site: .venv/with-docs
	rm -rf build/site
	$(BIN)/sphinx-build --quiet --fail-on-warning --fresh-env --doctree-dir build/doctrees docs build/site

# Follows the tutorials on the page, and retakes their pictures.
screenshot: .venv/with-test
	$(BIN)/python -m tests.scripts.screenshot

# Records the README's animation.
animation: .venv/with-test
	$(BIN)/python -m tests.scripts.animation

# Pins any library that is not pinned yet. `ARGS=--upgrade` moves all the pins to the newest versions.
constraints: .venv/with-test
	$(BIN)/uv pip compile --quiet pyproject.toml --extra test --extra lint --extra docs --universal \
		--python-version $(OLDEST_PYTHON) --no-header --no-annotate --output-file constraints.txt $(ARGS)

# Asks the package index whether Windows and both kinds of Mac get every dependency as a wheel.
wheel-check: .venv/with-test
	$(BIN)/python -m tests.scripts.wheel_check

# As root on Debian, with buildah, debootstrap, micromamba and Chromium.
image-check: .venv/with-test
	$(BIN)/python -m tests.scripts.image_check

# The version of a Python, such as 3.12. It is empty if that Python is missing or too old.
usable_version = $(shell "$(1)" -c 'import sys; version = sys.version_info[:2]; \
	oldest = tuple(map(int, "$(OLDEST_PYTHON)".split("."))); \
	print("%d.%d" % version if version >= oldest else "")' 2>/dev/null)
VENV_VERSION := $(call usable_version,$(BIN)/python)

# .venv is made afresh if its Python is of no use, or if the user has named one of another version.
ifeq ($(VENV_VERSION),)
.PHONY: .venv/pyvenv.cfg
else ifneq ($(origin PYTHON),file)
ifneq ($(call usable_version,$(PYTHON)),$(VENV_VERSION))
.PHONY: .venv/pyvenv.cfg
endif
endif

.venv/pyvenv.cfg:
	@if [ -z "$(call usable_version,$(PYTHON))" ]; then \
		found=$$("$(PYTHON)" --version 2>&1) || found="not found"; \
		echo "Python $(OLDEST_PYTHON) or later is needed, but $(PYTHON) is $$found." >&2; \
		echo "Name another, as in 'make run PYTHON=python3.12', or use the README's uv command." >&2; \
		exit 1; \
	fi
	"$(PYTHON)" -m venv --clear .venv

# The package with one of its extras, installed again when pyproject.toml changes.
# A .venv that uv has made has no pip yet.
.venv/with-%: pyproject.toml .venv/pyvenv.cfg
	@test -e $(BIN)/pip || $(BIN)/python -m ensurepip --default-pip
	$(BIN)/pip install --quiet $(PIP_OPTIONS) --editable ".[$*]"
	touch $@
