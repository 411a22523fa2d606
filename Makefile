PYTHON ?= python3
HOST ?= 127.0.0.1
PORT ?= 8000
BIN := .venv/bin
SOURCES := pyproject.toml constraints.txt $(wildcard locale/*/LC_MESSAGES/*.po)
BENCHMARKS := command against_release baselines first_run field_estimate what_if frequency_search web fair_queue national

.PHONY: run test test-slow lint benchmark messages pictures system-packages

run: .venv/run-ready
	$(BIN)/emcsite compile
	$(BIN)/emcsite serve --host $(HOST) --port $(PORT)

test: MARKS = not slow
test-slow: MARKS = slow
# Without bytecode, each process that a test starts would compile every module anew.
test test-slow: export PYTHONDONTWRITEBYTECODE =
test test-slow: .venv/test-ready
	$(BIN)/emcsite compile
	$(BIN)/pytest -n 2 --dist worksteal -q -m '$(MARKS)'

lint: .venv/test-ready
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/djlint --check templates
	@! grep -rnE '.{161}' templates || { echo 'These template lines are over 160 characters.' >&2; exit 1; }
	$(BIN)/mypy
	$(BIN)/lint-imports

# intermod-library is GPL, so it is installed for this comparison alone.
benchmark: .venv/test-ready
	$(BIN)/python -m pip install --quiet intermod-library
	for name in $(BENCHMARKS); do $(BIN)/python -m benchmarks.$$name; done

messages: .venv/test-ready
	$(BIN)/python manage.py makemessages --all

pictures: .venv/test-ready
	$(BIN)/python -m docs.take_pictures

# A failed attempt leaves a python without pip, which must not pass for a finished one.
$(BIN)/python: | system-packages
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || { \
		echo 'EMCSite needs Python 3.11 or later. Name one like this: make run PYTHON=python3.12' >&2; exit 1; }
	$(PYTHON) -m venv .venv || { rm -f $(BIN)/python*; exit 1; }

.venv/run-ready: $(SOURCES) | $(BIN)/python system-packages
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable .
	$(BIN)/python -m compileall -q assessments compute core emcsite equipment sites
	touch $@

.venv/test-ready: $(SOURCES) | $(BIN)/python system-packages
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable '.[dev]'
	touch $@ .venv/run-ready

# What pip cannot install. Only PDFs need the two libraries, so the rest goes on without them.
has_library = $(PYTHON) -c 'import ctypes.util as c, sys; sys.exit(not c.find_library("$(1)"))'
system-packages:
	@missing=; \
	$(call has_library,pangoft2-1.0) || missing="$$missing libpangoft2-1.0-0"; \
	$(call has_library,harfbuzz-subset) || missing="$$missing libharfbuzz-subset0"; \
	[ -e $(BIN)/python ] || $(PYTHON) -c 'import ensurepip' 2>/dev/null || missing="$$missing python3-venv"; \
	[ -z "$$missing" ] || { \
		[ "$$(id -u)" = 0 ] && command -v apt-get >/dev/null && { \
			apt-get update -qq; DEBIAN_FRONTEND=noninteractive apt-get install -y -qq $$missing; }; \
	} || echo "System packages are missing. As root: apt-get install$$missing (macOS: brew install pango)" >&2
