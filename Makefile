# Every target sets up what it needs. All that must be there is Python 3.11+, Rust and a C compiler.
PYTHON ?= python3
BIN := .venv/bin
export PYO3_PYTHON := $(abspath $(BIN)/python)
export VIRTUAL_ENV := $(abspath .venv)

.PHONY: demo test lint bench dist build

demo: build
ifdef CORPUS
	$(BIN)/errw study "$(CORPUS)" -o demo
else
	$(BIN)/errw simulate -o demo
endif

test: lint
	cargo test --package errw --all-features
	$(BIN)/pytest --numprocesses 2

lint: build .venv/dev.stamp
	cargo fmt --check
	cargo clippy --workspace --all-targets --all-features -- -D warnings
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/python -m mypy.stubtest errw._core --mypy-config-file pyproject.toml

bench: build .venv/dev.stamp
	cargo build --release --package errw-benches
	$(BIN)/python benches/side_by_side.py
	$(BIN)/python benches/generators.py

dist: .venv/build.stamp
	$(BIN)/maturin build --release --sdist --out dist

build: .venv/build.stamp
	$(BIN)/maturin develop --release

.venv/build.stamp:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "errw needs Python 3.11+: pass PYTHON=...")'
	@command -v cargo > /dev/null || { echo "errw needs Rust: see https://rustup.rs"; exit 1; }
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet "pip>=25.1" "maturin>=1.9.4,<2"
	touch $@

.venv/dev.stamp: .venv/build.stamp pyproject.toml
	$(BIN)/pip install --quiet --group dev
	touch $@
