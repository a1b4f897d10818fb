PYTHON ?= python3
BIN := .venv/bin
PYTEST := $(BIN)/pytest -n 2 --dist worksteal
# A strict editable install links each file, so it is repeated when the list of files changes.
FILES := $(shell find models solver interface queries -type f -not -name '*.pyc' | sort | cksum | tr ' ' -)
INSTALLED := .venv/installed-$(FILES)

.PHONY: install paper test test-slow test-all lint docs proofs bench clean

install: $(INSTALLED)

$(INSTALLED): pyproject.toml
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet -e ".[dev]" --config-settings editable_mode=strict
	rm -f .venv/installed-*
	touch $@

paper: install
	$(BIN)/crawlerlab paper

test: install
	$(PYTEST) -m "not slow"

test-slow: install
	$(PYTEST) -m slow

test-all: install
	$(PYTEST)

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict
	$(BIN)/lint-imports --no-logo

docs: install
	$(BIN)/python docs/make_limits.py
	$(BIN)/mkdocs build

proofs:
	@command -v coqc >/dev/null || { echo "The proofs need Coq and MathComp: see docs/proofs.md"; exit 1; }
	$(MAKE) -C proofs

bench: install
	$(BIN)/pip install --quiet -r benchmarks/requirements.txt
	$(BIN)/python benchmarks/run.py $(ONLY)

clean:
	$(MAKE) -C proofs clean
	rm -rf .venv build *.egg-info
