"""The benchmarks are too slow to run here, but they reach into the engine, and break when it changes."""

import importlib
import pkgutil

import pytest

import benchmarks

NEED_PEERS = ("beside_covasim", "search")
NAMES = [each.name for each in pkgutil.iter_modules(benchmarks.__path__) if each.name not in NEED_PEERS]


@pytest.mark.parametrize("name", NAMES)
def test_a_benchmark_loads_and_says_what_it_measures(name):
    assert importlib.import_module(f"benchmarks.{name}").__doc__
