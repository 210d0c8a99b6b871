from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import vaxtui
from tests.readers.samples import notes, pairs

ROWS = [(0, 1, 0.5), (1, 2, 1.0), (2, 3, 1.5)]
PATH = [("0", "1"), ("1", "2"), ("2", "3")]
GRAPH = nx.Graph([(one, other, {"weight": weight}) for one, other, weight in ROWS])
WEIGHTED = {
    "edge frame": (nx.to_pandas_edgelist(GRAPH), "weight"),
    "frame of numbered columns": (pd.DataFrame(ROWS), 3),
    "array of floats": (np.array(ROWS), 3),
    "list": (ROWS, 3),
    "adjacency frame": (nx.to_pandas_adjacency(GRAPH), "weight"),
    "adjacency frame in another order": (nx.to_pandas_adjacency(GRAPH).iloc[::-1], "weight"),
    "adjacency array": (nx.to_numpy_array(GRAPH), "weight"),
    "sparse matrix": (nx.to_scipy_sparse_array(GRAPH), "weight"),
}


def build(given, **settings):
    scenario = vaxtui.Scenario().with_settings({f"network.{key}": value for key, value in settings.items()})
    return vaxtui.build_network(scenario, network=given)


@pytest.mark.parametrize("kind", WEIGHTED)
def test_tables_and_matrices_are_networks(kind):
    given, weight = WEIGHTED[kind]
    columns = {"columns": [1, 2]} if weight == 3 else {}
    network = build(given, weight=weight, **columns)
    assert (pairs(network), network.edge_weights().tolist()) == (PATH, [0.5, 1.0, 1.5])


def test_nothing_about_a_frames_layout_is_guessed():
    network = build(pd.DataFrame({"Carer": ["#1", "=x", "Cy"], "Resident": ["=x", "a,b", pd.NA]}))
    assert (network.people, pairs(network)) == (4, [("#1", "=x"), ("=x", "a,b")])
    assert "header" not in notes(network)
    assert pairs(build(np.array([[0, 1], [5, 6]]))) == [("0", "1"), ("5", "6")]


@pytest.mark.parametrize("kind", [str, Path])
def test_a_path_is_read_with_the_scenarios_settings(save, kind):
    assert pairs(build(kind(save("9 0 1\n9 1 2\n9 2 3\n")), columns=[2, 3])) == PATH


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (5, "this int. Give a networkx graph, a DataFrame"),
        ({"a": ["b"]}, "this dict"),
        (np.arange(4), "this ndarray"),
        (np.arange(40).reshape(2, 20), "may need transposing"),
        (list(GRAPH.edges(data=True)), "give the networkx graph itself"),
        (-nx.to_numpy_array(GRAPH), "negative"),
        (pd.DataFrame(), "has no rows"),
    ],
)
def test_anything_else_is_told_what_is_wanted(given, message):
    with pytest.raises(vaxtui.InputError, match=message):
        build(given)
