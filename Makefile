BIN := .venv/bin

.PHONY: run setup test lint bench faults pairs lock

run:
	@scripts/setup run
	@$(BIN)/aer serve --demo $(ARGS)

setup:
	@scripts/setup dev

test: setup
	$(BIN)/pytest --numprocesses=auto --maxprocesses=4 --dist=loadfile $(ARGS)

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/djlint templates --lint --quiet
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	AER_DATA_DIR=.venv/scratch $(BIN)/aer makemigrations --check --dry-run

bench:
	@scripts/setup bench
	$(BIN)/python -m benchmarks $(ARGS)

faults: setup
	$(BIN)/pytest faults $(ARGS)

pairs: setup
	AER_EVERY_PAIR=1 $(BIN)/pytest --numprocesses=auto --maxprocesses=4 tests/pairs $(ARGS)

lock:
	uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 \
		--no-header --no-annotate --quiet --output-file requirements.lock
