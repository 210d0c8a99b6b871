"""Small scenarios and networks that many tests use."""

import numpy as np

import vaxtui
from vaxtui.files.records import to_plain
from vaxtui.network.network import from_edges

SMALL = {
    "replicates": 120,
    "network.young": {"people": 160, "degree": 6},
    "network.elderly": {"people": 40, "degree": 3},
    "network.cross_degree": 2,
    "disease": {"days": 30, "duration": 6, "initial_cases": 3},
    "optimizer": {"population": 30, "generations": 4, "epidemics": 4},
}


def small(**changes):
    """A quick scenario. In a keyword, two underscores stand for a dot."""
    dotted = {key.replace("__", "."): value for key, value in changes.items()}
    return vaxtui.Scenario().with_settings(SMALL).with_settings(dotted)


def network_of(edges, people, elderly=()):
    first, second = np.array(edges, int).reshape(-1, 2).T
    return from_edges(first, second, np.isin(np.arange(people), elderly))


def same(first, second):
    return to_plain(first) == to_plain(second)


def within(estimate, expected, errors=4):
    return abs(estimate.mean - expected) <= errors * estimate.se + 1e-9
