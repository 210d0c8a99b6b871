import networkx as nx
import pytest

from tests.readers.samples import PAIRS, notes, pairs, workbook
from vaxtui.errors import InputError
from vaxtui.readers.networks.objects import from_object
from vaxtui.scenario.sections import NetworkSettings

MINUTES = [0.5, 1, 2, 4, 2.5]
SCALED = [0.25, 0.5, 1, 2, 1.25]
ROWS = [(*pair, minutes) for pair, minutes in zip(PAIRS, MINUTES, strict=True)]
MATRIX = "0,0.5,1,0,0\n0.5,0,2,0,0\n1,2,0,4,0\n0,0,4,0,2.5\n0,0,0,2.5,0\n"


def listed(line, rows=ROWS):
    return "".join(line.format(*row) + "\n" for row in rows)


def ward(kind=nx.Graph, name="weight"):
    graph = kind()
    graph.add_weighted_edges_from(ROWS, name)
    return graph


WEIGHTED = {
    "named column": ("source,target,minutes\n" + listed("{},{},{}"), "minutes"),
    "position": (listed("{} {} {}"), 3),
    "decimal commas": ("from;to;minutes\n" + listed("{};{};{}").replace(".", ","), "minutes"),
    "with a person alone and a total": ("source,target,w\n" + listed("{},{},{}") + "5,,\nTotal,,10\n", "w"),
    "xlsx": (workbook(ward=[["source", "target", "minutes"], *ROWS]), "minutes"),
    "matrix": (MATRIX, "weight"),
    "matrix of decimal commas": (MATRIX.replace(",", ";").replace(".", ","), "weight"),
    "graphml": ("\n".join(nx.generate_graphml(ward(name="minutes"))), "minutes"),
    "gexf": ("\n".join(nx.generate_gexf(ward())).replace(' weight="1"', ""), "weight"),
    "gml": ("\n".join(nx.generate_gml(ward(name="value"))), "value"),
    "pajek": ("*Vertices 5\n*Edges\n" + listed("{} {} {} c Red").replace(" 1 c", " c"), "weight"),
    "pajek matrix": ("*Vertices 5\n*Matrix\n" + MATRIX.replace(",", " "), "weight"),
    "matrix market": ("%%MatrixMarket matrix coordinate real symmetric\n5 5 5\n" + listed("{1} {0} {2}"), "weight"),
}


@pytest.mark.parametrize("kind", WEIGHTED)
def test_every_format_gives_the_same_weights_and_offers_them(read, kind):
    content, weight = WEIGHTED[kind]
    network, plain = read(content, weight=weight), read(content)
    assert (pairs(network), network.edge_weights().tolist()) == (PAIRS, pytest.approx(SCALED))
    assert "network.weight" not in notes(network)
    assert plain.weights is None
    assert f"--set network.weight={weight}" in notes(plain)


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_weights_from_networkx(kind):
    assert from_object(ward(kind), NetworkSettings(weight="weight")).edge_weights().tolist() == pytest.approx(SCALED)


def test_parallel_and_opposite_edges_add_up():
    graph = nx.MultiDiGraph([("a", "b", {"w": 1}), ("a", "b", {"w": 2}), ("b", "a", {"w": 3}), ("b", "c", {"w": 2})])
    by_attribute, by_rows = (from_object(graph, NetworkSettings(weight=weight)) for weight in ("w", "rows"))
    assert by_attribute.edge_weights().tolist() == by_rows.edge_weights().tolist() == [1.5, 0.5]
    assert "1 of the 2 pairs are listed in both directions" in notes(by_attribute)


def test_a_log_is_weighed_by_its_rows(read):
    log = "time,i,j\n20,a,b\n40,a,b\n60,b,a\n60,b,c\n"
    assert read(log, weight="rows").edge_weights().tolist() == [1.5, 0.5]
    assert notes(read(log)).count("network.weight") == notes(read(log)).count("--set network.weight=rows") == 1


def test_zero_is_no_contact_but_its_people_stay(read):
    survey = "ego,alter,knows\nAnn,Bob,1\nAnn,Cy,0\nBob,Cy,1\nCy,Di,0\n"
    network = read(survey, weight="knows")
    assert (network.people, pairs(network)) == (4, [("Ann", "Bob"), ("Bob", "Cy")])
    assert "even a row with 0" in notes(read(survey))
    assert "--set network.weight=knows" in notes(read(survey))


def test_weights_that_are_all_the_same_get_no_note(read):
    assert "network.weight" not in notes(read("source,target,weight\n" + listed("{},{},1")))


@pytest.mark.parametrize(
    ("cells", "ratio"),
    [(("1,500", "0,5"), 3), (("1.500", "0,5"), 3000), (("1,500", "0.5"), 3000), (("1.125", "9"), 0.125),
     (("3,000", "1,500"), 2), (("1 500", "3"), 500), (("1e-200", "1e-201"), 10)],
)  # fmt: skip
def test_the_other_numbers_settle_a_separator(read, cells, ratio):
    one, other = read("source;target;w\na;b;{}\nb;c;{}\n".format(*cells), weight="w").edge_weights()
    assert one / other == pytest.approx(ratio)


REFUSED = {
    'line 3: the weight "-2" is negative. Write a positive': ("source,target,w\na,b,1\nb,c,-2\n", "w"),
    "line 2: the weight is missing": ("source,target,w\na,b,\nb,c,2\n", "w"),
    'line 3: the weight "long" is not a number': ("source,target,w\na,b,1\nb,c,long\n", "w"),
    'line 3: the weight "inf" is not a number': ("source,target,w\na,b,1\nb,c,inf\n", "w"),
    'line 2: "1,500" could be 1500 or 1.5': ("source;target;w\na;b;1,500\nb;c;20\n", "w"),
    'line 2: "1.500" could be 1500 or 1.5': ("source;target;w\na;b;1.500\nb;c;20\n", "w"),
    "every weight .* is 0": ("source,target,w\na,b,0\n", "w"),
    "column 2 .* holds people": (listed("{},{},{}"), 2),
    'no column "minute".*Did you mean minutes': (WEIGHTED["named column"][0], "minute"),
    'no edge attribute "w". It has "minutes"': (WEIGHTED["graphml"][0], "w"),
    "For its entries, give weight": (MATRIX, "minutes"),
    'line 2, under "b": the weight "x" is not': (",a,b,c\na,,x,\nb,x,,2\nc,,2,\n", "weight"),
    'line 3: the weight "-1" is negative': ("*Vertices 2\n*Edges\n1 2 -1\n", "weight"),
    'the edge from "2" to "3": the weight is missing': (WEIGHTED["gml"][0].replace("value 2\n", "\n"), "value"),
}


@pytest.mark.parametrize("message", REFUSED)
def test_a_bad_weight_is_named(read, message):
    content, weight = REFUSED[message]
    with pytest.raises(InputError, match=message):
        read(content, weight=weight)
