"""`make bench`: print each figure beside its target, and exit non-zero on a miss."""

import argparse
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from urllib.parse import urlsplit

import psycopg

# The parts of one module share its district, which takes a while to build.
MODULES = {
    "pages": ["pages"],
    "load": ["load"],
    "district": ["district", "workbook"],
    "season": ["inventory", "correction", "checks", "letters", "saving"],
    "herd_import": ["herds"],
}
PARTS = tuple(part for parts in MODULES.values() for part in parts)
SCRATCH_DATABASE = f"aer_bench_{os.getpid()}"


def main() -> int:
    parser = argparse.ArgumentParser(prog="benchmarks", description=__doc__)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--database", choices=("sqlite", "postgresql"), help="default: both")
    parser.add_argument(
        "--postgresql",
        default=os.environ.get("DATABASE_URL") or "postgres://postgres@127.0.0.1:5432/postgres",
        help="a server in which a scratch database may be made",
    )
    options = parser.parse_args()
    missed = False
    for engine in [options.database] if options.database else ["sqlite", "postgresql"]:
        wanted = set(options.only)
        if engine == "postgresql":
            # Only SQLite makes a save wait. Letters take minutes, and hardly touch the database.
            wanted -= {"saving"} if options.database else {"saving", "letters"}
        for module, shared in MODULES.items():
            if not (parts := [part for part in shared if part in wanted]):
                continue
            print(f"\n{', '.join(parts)}, on {engine}", flush=True)
            server = options.postgresql if engine == "postgresql" else None
            with tempfile.TemporaryDirectory() as folder, scratch_database(server) as url:
                environment = os.environ | {"AER_DATA_DIR": folder, "DATABASE_URL": url}
                command = [sys.executable, "-m", "benchmarks.part", module]
                if module == "herd_import":
                    command = [sys.executable, "-m", "benchmarks.herd_import"]
                elif len(shared) > 1:
                    command += parts
                missed |= subprocess.call(command, env=environment) != 0
    print("\nA target was missed." if missed else "\nEvery target was met.")
    return int(missed)


@contextmanager
def scratch_database(server: str | None) -> Iterator[str]:
    if server is None:
        yield ""
        return
    with psycopg.connect(server, autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {SCRATCH_DATABASE}")
        try:
            yield urlsplit(server)._replace(path=SCRATCH_DATABASE).geturl()
        finally:
            connection.execute(f"DROP DATABASE {SCRATCH_DATABASE} WITH (FORCE)")


if __name__ == "__main__":
    sys.exit(main())
