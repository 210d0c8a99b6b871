"""What the specifications of the graph formats allow, and their writers write."""

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.readers.samples import elderly, notes, pairs
from vaxtui.errors import InputError
from vaxtui.readers.networks.objects import from_object
from vaxtui.scenario.sections import NetworkSettings

PATH = [("p", "q"), ("q", "r")]


def graphml(keys="", node="", edge="", rest=""):
    return f"""<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
    <key id="k" for="node" attr.name="group" attr.type="string"/>{keys}<graph edgedefault="directed">
    <edge source="p" target="q">{edge}</edge><node id="p"><data key="k">elderly</data>{node}</node>
    <node id="q"/><node id="r"/><edge source="r" target="q" directed="false"/>{rest}</graph></graphml>"""


def gexf(graph="", declared="", value="", times="", edge="", mode="static"):
    return f"""<gexf xmlns="http://gexf.net/1.3"><graph {graph}>
    <attributes class="node" mode="{mode}"><attribute id="g" title="group" type="string"/>{declared}</attributes>
    <nodes><node id="p"><attvalues><attvalue for="g" value="elderly"/>{value}</attvalues></node>
    <node id="q"/><node id="r"/></nodes>
    <edges><edge source="p" target="q" {times}>{edge}</edge><edge source="q" target="r"/></edges></graph></gexf>"""


def gml(node="", start="", edge=""):
    return f"""{start}graph [ node [ id 0 label "p" group "elderly" {node} ]
    node [ id 1 label "q" ] node [ id 2 label "r" ] edge [ source 0 target 1 {edge} ] edge [ source 2 target 1 ] ]"""


def pajek(contacts="*Edges\n1 2\n2 3\n", start="", sizes="3", times=""):
    return f'{start}*Vertices {sizes}\n1 "p" {times} group elderly\n2 "q"\n3 "r" {times}\n{contacts}'


VALID = {
    "graphml: a boolean between spaces": graphml('<key id="b" attr.type="boolean"/>', '<data key="b">\n true </data>'),
    "graphml: a value unlike its type": graphml('<key id="n" attr.type="int"/>', '<data key="n">NA</data>'),
    "graphml: a type of its own": graphml('<key id="v" attr.type="vector_float"/>', '<data key="v">1, 2</data>'),
    "graphml: an empty default": graphml('<key id="n" attr.name="n" attr.type="double"><default/></key>'),
    "graphml: ports and remarks": graphml(node='<port name="n"/><desc>a bed</desc>', rest="<!-- <graph> -->"),
    "graphml: a prefix": graphml().replace("<", "<g:").replace("<g:/", "</g:").replace("xmlns=", "xmlns:g="),
    "graphml: foreign elements": graphml(node='<data key="s"><s:graph xmlns:s="urn:s"><s:node/></s:graph></data>'),
    "gexf: dates with times": gexf('mode="dynamic" timeformat="dateTime"', times='start="2021-03-04T08:00:00"'),
    "gexf: a spell without an end": gexf('timeformat="double"', edge='<spells><spell start="3"/></spells>'),
    "gexf: a short": gexf(declared='<attribute id="s" type="short"/>', value='<attvalue for="s" value="4"/>'),
    "gexf: null": gexf(declared='<attribute id="d" type="double"/>', value='<attvalue for="d" value="null"/>'),
    "gexf: a dynamic value that stays": gexf(mode="dynamic", value='<attvalue for="g" value="elderly" start="2"/>'),
    "gexf: version 1.0": gexf().replace("gexf.net/1.3", "www.gephi.org/gexf").replace("attvalue for", "attvalue id"),
    "gml: infinity and NaN": gml("x -Inf y +INF z NaN w 1e-05"),
    "gml: keys inside a text": gml('note "room id 09 ] # west"'),
    "gml: a text of two lines": gml('note "one\n\ntwo" graphics [ x 1 ]', 'Creator "me"\n# a remark\nVersion 1\n'),
    "gml: entities": gml().replace('"p"', '"&#112;"'),
    "gml: attributes that networkx reserves": gml("self 1 node_for_adding 2", edge="key 0 u_for_edge 1"),
    "pajek: a title": pajek(start="Ward 3, March\n\n"),
    "pajek: times": pajek("*Edges\n1 2 1 [1-5, 7]\n2 3 [4-*]\n", times="[1-*]"),
    "pajek: relations": pajek('*Arcs :1 "nurses"\n1 2\n*Edges\n2: 2 3 1 c Blue\n'),
    "pajek: a project": pajek("*Arcslist\n2 1 3\n*Cluster c\n1\n*Vector v\n*Vertices 3\n.1\n.2\n.3\n", "*Network w\n"),
}


@pytest.mark.parametrize("case", VALID)
def test_what_is_not_used_is_no_obstacle(read, case):
    network = read(VALID[case])
    assert (pairs(network), elderly(network)) == (PATH, ["p"])


@pytest.mark.parametrize(
    ("domain", "found"), [('for="all"', "qr"), ("", "qr"), ('for="node"', "qr"), ('for="edge"', "")]
)
def test_a_graphml_default_holds_in_its_domain(read, domain, found):
    text = graphml(f'<key id="o" {domain} attr.name="old" attr.type="boolean"><default>1</default></key>')
    text = text.replace("</data>", '</data><data key="o">false</data>')
    assert elderly(read(text, group="old", elderly_values=("true",) if found else ())) == list(found)


def test_a_yed_label_is_an_attribute(read):
    drawn = '<data key="y"><y:ShapeNode xmlns:y="urn:y"><y:NodeLabel>Bed</y:NodeLabel></y:ShapeNode></data>'
    assert elderly(read(graphml(node=drawn), group="label", elderly_values=("bed",))) == ["p"]


def test_a_pajek_partition_is_a_group(read):
    text = pajek() + "*Partition role\n*Vertices 3\n1\n2\n2\n"
    assert elderly(read(text, group="role", elderly_values=("2",))) == ["q", "r"]


def test_a_two_mode_matrix_has_a_row_for_each_of_the_first_mode(read):
    network = read(pajek("*Matrix\n1\n1\n", sizes="3 2"))
    assert pairs(network) == [("p", "r"), ("q", "r")]
    assert "two-mode" in notes(network)


def test_three_decimals_are_decimals_in_a_graph_file(read):
    typed = graphml(
        '<key id="w" attr.name="weight" attr.type="double"><default>3</default></key>',
        edge='<data key="w">1.000</data>',
    )
    for text in (typed, pajek("*Edges\n1 2 1.000\n2 3 3\n")):
        assert read(text, weight="weight").edge_weights().tolist() == [0.5, 1.5]


@pytest.mark.parametrize("field", ["integer", "real", "pattern"])
def test_matrix_market_entries_are_read_whole(read, field):
    text = f"%%MatrixMarket matrix coordinate {field} general\n3 3 2\n1 2 0.5\n% more\n\n2 3 +1.5e+0\n"
    assert "network.weight=weight" in notes(read(text))
    assert read(text).edges == 2
    assert read(text, weight="weight").edge_weights().tolist() == [0.5, 1.5]


def test_a_dense_matrix_market_file(read):
    assert pairs(read("%%MatrixMarket matrix array real symmetric\n3 3\n0\n2\n0\n0\n1\n0\n")) == [
        ("1", "2"),
        ("2", "3"),
    ]


MARKET = "%%MatrixMarket matrix coordinate real general\n2 2 1\n"
REFUSED = {
    "hyperedges": graphml(rest='<hyperedge><endpoint node="p"/></hyperedge>'),
    "graphs inside nodes": graphml(node="<graph/>"),
    "one of its edges has no target": graphml(rest='<edge source="p"/>'),
    'several values of "group"': gexf(mode="dynamic", value='<attvalue for="g" value="young" start="2"/>'),
    'the target "7", which is no node': gml().replace("target 1", "target 7"),
    'two nodes have the id "1"': gml().replace("id 2", "id 1"),
    "ends too soon": gml()[:-1],
    'line 1 has "3" where a key belongs': gml("x 2 3"),
    "second network": pajek() + pajek(),
    "its partition has 2 entries, not 3": pajek() + "*Partition\n*Vertices 3\n1\n2\n",
    'line 3: Matrix Market .* not "1 2.5 3"': MARKET + "1 2.5 3\n",
    'line 3: Matrix Market .* not "1 2 0.0.5"': MARKET + "1 2 0.0.5\n",
    'the edge from "1" to "2": -3 is negative': MARKET + "1 2 -3\n",
    "not valid Matrix Market: Truncated": MARKET,
}


@pytest.mark.parametrize("message", REFUSED)
def test_a_refusal_gives_the_true_reason(read, message):
    with pytest.raises(InputError, match=message):
        read(REFUSED[message])


NAMES = st.text("ab01 é&<#[]%;", min_size=1, max_size=4).map(str.strip).filter(lambda name: name not in ("", "[]"))


@pytest.mark.parametrize("write", [nx.generate_graphml, nx.generate_gexf, nx.generate_gml])
@given(edges=st.lists(st.tuples(NAMES, NAMES, st.floats(1e-9, 1e9)), min_size=1, max_size=5))
def test_what_networkx_writes_is_the_graph_it_had(read, write, edges):
    graph = nx.MultiDiGraph()
    graph.add_weighted_edges_from(edges)
    expected = from_object(graph, NetworkSettings(weight="weight"))
    assert read("\n".join(write(graph)), weight="weight").checksum == expected.checksum
