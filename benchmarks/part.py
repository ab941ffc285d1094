"""Runs one module of the benchmarks, in the scratch database that the environment names."""

import os
import sys
from importlib import import_module

import django
from django.core.management import call_command


def main(part: str, *chosen: str) -> int:
    os.environ["DJANGO_SETTINGS_MODULE"] = "benchmarks.settings"
    django.setup()
    call_command("migrate", verbosity=0)
    missed = False
    for figure in import_module(f"benchmarks.{part}").measure(*chosen):
        print(figure, flush=True)
        missed |= figure.missed
    return int(missed)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
