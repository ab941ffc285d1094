"""The product's settings, with one more page: the floor."""

from aer.settings import *  # noqa: F403

ROOT_URLCONF = "benchmarks.urls"
