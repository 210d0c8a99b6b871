from itertools import pairwise

import networkx as nx
import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from tests.readers.samples import PAIRS, elderly, notes, pairs, ward
from vaxtui.errors import InputError
from vaxtui.population.groups import named_groups
from vaxtui.population.network import from_edges
from vaxtui.readers.networks.convert import to_networkx
from vaxtui.readers.networks.objects import from_object
from vaxtui.readers.networks.read import read_network
from vaxtui.readers.networks.write import export_network
from vaxtui.scenario.scenario import Scenario
from vaxtui.scenario.sections import Group, NetworkSettings
from vaxtui.text.cells import tidy
from vaxtui.text.csv_out import to_csv

AWKWARD = [
    "007", "7", "=1+1", "'=1+1", "-5", "'-5", "@me", "#1", "# x", "% y", "a,b", "a;b", "a\tb", "a\nb", 'say "hi"', '"',
    "<&>", "Zoë", "source", "target", "id", "Total", "None", '="007"', "{x}", "a\n# b", "graph [", "a\ngraph [",
]  # fmt: skip
IDS = st.sampled_from(AWKWARD) | st.text("ab01 ,;\"'#=-.", min_size=1).map(tidy).filter(bool)


def read_back(network, path, groups=(), **settings):
    files = [str(file) for file in export_network(network, path, groups)]
    return read_network(NetworkSettings(file=files[0], people_file=files[1] if len(files) > 1 else None, **settings))


@pytest.mark.parametrize("name", ["ward.csv", "ward.graphml"])
@given(edges=st.lists(st.tuples(IDS, IDS), min_size=1, max_size=6), oldest=st.integers(0, 3))
@example(edges=list(pairwise(AWKWARD)), oldest=2)
@example(edges=[("source", "target")], oldest=1)
@example(edges=[(",\n1", '"\n"'), ("2", "#\n%")], oldest=0)
@example(edges=[("#1", "#1")], oldest=0)
@example(edges=[("1", "2"), ("Total", "b")], oldest=0)
def test_an_export_reads_back_the_same(tmp_path, name, edges, oldest):
    graph = nx.Graph(edges)
    nx.set_node_attributes(
        graph, {node: "elderly" if at < oldest else "young" for at, node in enumerate(graph)}, "group"
    )
    network = from_object(graph, NetworkSettings())
    again = read_back(network, tmp_path / name)
    assert (list(again.ids), pairs(again), again.checksum) == (list(network.ids), pairs(network), network.checksum)


@pytest.mark.parametrize("name", ["ward.csv", "ward.graphml"])
def test_a_network_without_ids_keeps_its_checksum(tmp_path, name):
    network = from_edges(np.arange(11), np.arange(1, 12), np.arange(13) > 9)
    assert read_back(network, tmp_path / name).checksum == network.checksum


@pytest.mark.parametrize("name", ["ward.csv", "ward.graphml", "networkx"])
@pytest.mark.parametrize(
    ("settings", "names"),
    [
        ({"group": "role", "elderly_values": ("PAT",)}, ()),
        ({"group": "role", "elderly_values": ("PAT",)}, ("PAT",)),
        ({"group": "age", "elderly_from": 65}, ()),
        ({"group": "age", "elderly_from": 65}, ("<40", "60-79")),
        ({"group": "age", "elderly_from": 65}, ("young", "elderly")),
    ],
)
def test_weights_ages_and_named_groups_read_back(tmp_path, name, settings, names):
    graph = ward()
    nx.set_node_attributes(graph, {"1": "=A1 & <b>", "2": ""}, "role")
    nx.set_node_attributes(graph, dict(zip("12345", (0.5, 41, 64, 65, "90+"), strict=True)), "age")
    nx.set_edge_attributes(graph, dict(zip(PAIRS, (1e-120, 0.1, 3, 1500, 7), strict=True)), "minutes")
    network = from_object(graph, NetworkSettings(weight="minutes", **settings))
    groups = tuple(map(Group, names))

    def exported(**settings):
        if name == "networkx":
            return from_object(to_networkx(network, Scenario(groups=groups)), NetworkSettings(**settings))
        return read_back(network, tmp_path / name, groups, **settings)

    again = exported(weight="weight")
    assert (again.checksum, again.ages.checksum) == (network.checksum, network.ages.checksum)
    assert (
        named_groups(again).checksum == named_groups(again, groups).checksum == named_groups(network, groups).checksum
    )
    assert "--set network.weight=weight" in notes(exported())


def test_another_extension_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"\.graphml or \.csv"):
        export_network(from_object(ward(), NetworkSettings()), tmp_path / "ward.gexf")


def test_formulas_are_guarded_and_numbers_are_not():
    row = ["=1+1", "+a", "-2+3", "@a", -1.5, np.int64(-2), "-3", None, "a,b"]
    assert to_csv(["=x"], [row]) == "'=x\n'=1+1,'+a,'-2+3,'@a,-1.5,-2,-3,,\"a,b\"\n"


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_every_networkx_class(kind):
    network = from_object(kind(ward()), NetworkSettings(group="role", elderly_values=("PAT",)))
    assert (pairs(network), elderly(network)) == (PAIRS, ["4", "5"])
    assert from_object(to_networkx(network), NetworkSettings()).checksum == network.checksum


def test_nodes_with_the_same_text_are_not_merged():
    with pytest.raises(InputError, match='more than one person with the id "1"'):
        from_object(nx.Graph([(1, "1")]), NetworkSettings())
