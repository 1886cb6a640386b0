# Every target sets up what it needs. All that must be there is Python 3.11+, Rust and a C compiler.
PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/pip install --quiet --no-compile
export PYO3_PYTHON := $(abspath $(BIN)/python)
export VIRTUAL_ENV := $(abspath .venv)
# Modules are compiled as they are first imported, which spares compiling the thousands that never are.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo check test python-tests python-checks stub-check rust-checks docs bench fuzz dist build

demo: build
ifdef CORPUS
	$(BIN)/errw study "$(CORPUS)" -o demo/study
else
	$(BIN)/errw simulate -o demo/simulate
endif

# The MALLOC settings keep glibc from returning each array's pages, only to fault them in again.
PYTEST := OPENBLAS_NUM_THREADS=1 MALLOC_TRIM_THRESHOLD_=500000000 MALLOC_MMAP_THRESHOLD_=33000000 \
	$(BIN)/pytest --numprocesses 2 --dist worksteal

# For daily work: the Python checks, and every test that is not marked slow.
check: python-checks
	$(PYTEST) -m "not slow"

# The parts run side by side. The Rust checks give way to the others, and fill the time in which a core would idle.
test: export CARGO_INCREMENTAL := 0
test:
	$(MAKE) --jobs 3 python-tests rust-checks python-checks stub-check docs

python-tests: build .venv/test.stamp
	$(PYTEST)

python-checks: build .venv/test.stamp
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	DENO_NO_UPDATE_CHECK=1 $(BIN)/deno lint
	DENO_NO_UPDATE_CHECK=1 $(BIN)/deno fmt --check
	$(BIN)/lint-imports --no-logo
	$(BIN)/mypy

# It has a cache of its own, since its options differ from mypy's and would make that start afresh.
stub-check: build .venv/test.stamp
	MYPY_CACHE_DIR=.mypy_cache/stubtest $(BIN)/python -m mypy.stubtest errw._core --mypy-config-file pyproject.toml

rust-checks: .venv/pyvenv.cfg
	cargo fmt --check
	nice -n 6 cargo clippy --workspace --all-targets --all-features -- -D warnings
	MAKEFLAGS= nice -n 6 cargo test --package errw --all-features

docs: build .venv/test.stamp
	$(BIN)/mkdocs build --strict

bench: build .venv/test.stamp
	cargo build --release --package errw-benches
	$(BIN)/python benches/side_by_side.py
	$(BIN)/python benches/side_by_side.py FGH --compiled-only --repeats 3
	$(BIN)/python benches/scan.py
	$(BIN)/python benches/family.py
	$(BIN)/python benches/groups.py
	$(BIN)/python benches/generators.py

FUZZ_SECONDS ?= 600
FUZZ_LIMITS := -max_total_time=$(FUZZ_SECONDS) -timeout=60 -rss_limit_mb=3000 -print_final_stats=1
CARGO_FUZZ := cargo fuzz run --fuzz-dir fuzz --sanitizer none --debug-assertions

# It needs `cargo install cargo-fuzz` and a C++ compiler. What it finds is kept in target/fuzz.
fuzz: export ERRW_FREE_MEMORY := 2G
fuzz: build .venv/test.stamp
	$(INSTALL) atheris
	for family in corpora graphs formats sequences paths workbooks; do \
		POLARS_MAX_THREADS=1 $(BIN)/python fuzz/readers.py $$family target/fuzz/$$family $(FUZZ_LIMITS) || exit; \
	done
	mkdir -p target/fuzz/sheets target/fuzz/samplers
	$(CARGO_FUZZ) sheets target/fuzz/sheets target/fuzz/workbooks/inputs -- $(FUZZ_LIMITS) -artifact_prefix=target/fuzz/
	$(CARGO_FUZZ) samplers target/fuzz/samplers -- $(FUZZ_LIMITS) -artifact_prefix=target/fuzz/
	! find target/fuzz -path '*/finds/*' | grep .

dist: .venv/build.stamp
	$(BIN)/maturin build --release --sdist --out dist

build: .venv/build.stamp
	PIP_QUIET=1 PIP_COMPILE=0 $(BIN)/maturin develop --release

.venv/pyvenv.cfg:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "errw needs Python 3.11+: pass PYTHON=...")'
	@command -v cargo > /dev/null || { echo "errw needs Rust: see https://rustup.rs"; exit 1; }
	$(PYTHON) -m venv .venv

.venv/build.stamp: .venv/pyvenv.cfg
	$(INSTALL) "pip>=25.1" "maturin>=1.9.4,<2"
	touch $@

# Only one pip may change the environment at a time.
.venv/test.stamp: pyproject.toml | build
	$(INSTALL) --group test --group docs
	touch $@
