import gzip
import pickle

import pytest

from tests.readers.samples import (
    CONTACTS,
    GRAPHS,
    MATRIX,
    MATRIX_MARKET,
    PAIRS,
    PEOPLE,
    cells,
    elderly,
    notes,
    pairs,
    preview,
    workbook,
    zipped,
)
from vaxtui.base import limits
from vaxtui.errors import InputError
from vaxtui.population.network import Cleaning
from vaxtui.readers.networks.read import read_network
from vaxtui.readers.tables.preview import Preview
from vaxtui.scenario.sections import NetworkSettings

ROWS = MATRIX.splitlines()
LABELLED = "".join(f"{person},{row}\n" for person, row in enumerate(ROWS, 1))
SPELLINGS = {
    **GRAPHS,
    "gexf 1.3": GRAPHS["gexf"].replace("www.gexf.net/1.2draft", "gexf.net/1.3"),
    "graphml of mixed directions": GRAPHS["graphml"].replace("<edge ", '<edge directed="true" ', 1),
    "matrix": MATRIX,
    "matrix with both labels": ",1,2,3,4,5\n" + LABELLED,
    "matrix with a named corner": "id,1,2,3,4,5\n" + LABELLED,
    "matrix with no corner": "1,2,3,4,5\n" + LABELLED,
    "matrix with column labels": "1,2,3,4,5\n" + MATRIX,
    "matrix with row labels": LABELLED,
    "matrix with blanks": ",1,2,3,4,5\n" + LABELLED.replace("0", ""),
    "matrix of decimal commas": MATRIX.replace(",", ";").replace("0", "0,0").replace("1", "0,5"),
    "matrix from numpy": MATRIX.replace(",", " ").replace("0", "0.000e+00").replace("1", "1.000e+00"),
    "matrix market": MATRIX_MARKET,
    "matrix market with one %": MATRIX_MARKET[1:],
    "pajek lists": "*Vertices 5\n*Edgeslist\n1 2 3\n3 2 4\n*Arcs\n5 4\n",
    "pajek matrix": "*Vertices 5\n*Matrix\n" + MATRIX.replace(",", " "),
    "xlsx": workbook(ward=[["Ward 3"], [], *cells(CONTACTS)]),
    "gzip": gzip.compress(GRAPHS["gexf"].encode()),
    "zip": zipped({"ward/c.txt": CONTACTS, "README.txt": "Read me", "__MACOSX/ward/._c.txt": b"\0\5"}),
    "gzip in zip": zipped({"c.gz": gzip.compress(CONTACTS.encode())}),
    "utf-16 graphml": GRAPHS["graphml"].encode("utf-16"),
    "utf-16": CONTACTS.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "byte-order mark": CONTACTS.encode("utf-8-sig"),
    "semicolons": CONTACTS.replace(",", " ; "),
    "bars": CONTACTS.replace(",", "|"),
    "declared separator": "sep=;\n" + CONTACTS.replace(",", ";"),
    "title": "Contacts of ward 3\n\n" + CONTACTS,
    "title with a comma": "Ward 3, March\n" + CONTACTS,
    "title above spaces": "Contacts of ward 3\n" + CONTACTS.replace(",", " "),
    "empty rows": CONTACTS.replace("\n", "\n,\n\n"),
    "trailing separators": CONTACTS.replace("\n", ",,\n"),
    "dashes for nobody": CONTACTS + "-,-\n5,-\n",
    "total row": CONTACTS + "Total,5\n",
    "joined files": CONTACTS + CONTACTS,
    "comments": "# a ward\n# from to\n5 4\n% more\n4\t3\n3  2 # twice\n3 1\n2 1",
    "networkx data": "".join(f"{one} {other} {{'weight': 1, 'kind': 'a'}}\n" for one, other in PAIRS),
    "decimal commas between spaces": "".join(f"{one} {other} 0,5\n" for one, other in PAIRS),
    "gephi": "Source,Target,Id,Weight\n" + "".join(f"{a},{b},{at},1\n" for at, (a, b) in enumerate(PAIRS)),
    "row numbers from R": '"from" "to"\n' + "".join(f'"{at}" {a} {b}\n' for at, (a, b) in enumerate(PAIRS, 1)),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_every_format_gives_the_same_network_whatever_the_extension(read, spelling):
    network = read(SPELLINGS[spelling])
    assert pairs(network) == PAIRS
    assert network.checksum == read(CONTACTS).checksum


@pytest.mark.parametrize("kind", GRAPHS)
def test_groups_come_from_a_node_attribute(read, kind):
    assert elderly(read(GRAPHS[kind], group="Role", elderly_values=("pat",))) == ["4", "5"]


def test_graphml_defaults_apply(read):
    text = """<graphml><key id="g" for="node" attr.name="group" attr.type="string"><default>elderly</default></key>
    <graph edgedefault="undirected"><node id="007"/><node id="7"><data key="g">young</data></node></graph></graphml>"""
    assert elderly(read(text)) == ["007"]


def test_gml_may_repeat_an_edge(read):
    edges = "edge [ source 007 target 7 ] edge [ source 007 target 7 ] edge [ source 7 target 007 ]"
    network = read(f"graph [ node [ id 007 ] node [ id 7 ] {edges} ]")
    assert (pairs(network), network.cleaning) == ([("007", "7")], Cleaning(repeats=1, reversed=1))


def test_a_symmetric_matrix_market_file_has_nothing_to_merge(read):
    assert read(MATRIX_MARKET).cleaning == Cleaning()


def test_a_matrix_is_announced_and_columns_overrule_it(read):
    square = "0,1,1\n1,0,2\n1,2,0\n"
    assert "adjacency matrix" in notes(read(square))
    assert pairs(read(square, columns=(1, 2))) == [("0", "1"), ("1", "2")]


def test_a_matrix_takes_its_numbering_from_the_people_file(read):
    people = "id,group\n0,elderly\n" + "".join(f"{person},young\n" for person in range(1, 5))
    assert elderly(read(MATRIX, people)) == ["0"]


def test_a_sheet_keeps_the_zeros_it_shows(read):
    assert read(workbook("000", ward=[["source", "target"], [7, 7]])).ids == ("007", "7")


@pytest.mark.parametrize(
    "packed", [zipped({"p": PEOPLE, "c": CONTACTS}), workbook(p=cells(PEOPLE), c=cells(CONTACTS))], ids=["zip", "xlsx"]
)
def test_contacts_and_people_packed_together(save, packed):
    path, groups = save(packed, "ward.zip"), {"group": "age", "elderly_from": 65}
    chosen = read_network(NetworkSettings(file=path, **groups))
    named = read_network(NetworkSettings(file=f"{path}/c", people_file=f"{path}/p", **groups))
    assert (elderly(chosen), chosen.checksum) == (["4", "5"], named.checksum)
    assert f"{path}/c" in notes(chosen)
    with pytest.raises(InputError, match=r'no "x". It holds "p", "c"'):
        read_network(NetworkSettings(file=f"{path}/x"))


REFUSED = {
    "Name the one to read": zipped({"monday.csv": CONTACTS, "tuesday.csv": CONTACTS}),
    "damaged": gzip.compress(CONTACTS.encode())[:-12],
    "pickle": pickle.dumps(PAIRS),
    "has no rows": "\n\n",
    "line 7: #N/A is a spreadsheet's error": CONTACTS + "#N/A,2\n",
    "isn't a square": ",a,b,c,ward\na,0,1,0,East\nb,1,0,1,East\nc,0,1,0,West\n",
    "looks like a table of people": "id,role\n1,PAT\n2,NUR\n",
    "no contacts": "source,target\n",
    "entities": '<?xml version="1.0"?><!DOCTYPE g [<!ENTITY a "b">]><graphml></graphml>',
    "not valid GraphML": GRAPHS["graphml"][:-30],
    "several graphs": GRAPHS["graphml"].replace("</graphml>", "<graph></graph></graphml>"),
    "JSON": '{"nodes": [1, 2], "links": []}',
    "square": "%%MatrixMarket matrix coordinate pattern general\n2 3 1\n1 3\n",
    "line 3: Matrix Market": "%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 0,5\n",
    "900,000,000 people; the limit": "%%MatrixMarket matrix coordinate pattern general\n900000000 900000000 1\n1 2\n",
    "900,000,000 edges; the limit": "%%MatrixMarket matrix coordinate pattern general\n9 9 900000000\n1 2\n",
    "800,000,000 people; the limit": "*Vertices 800000000\n",
    "line 3: .* from 1 to 2": "*Vertices 2\n*Edges\n1 3\n",
    "only a row or only a column": ",ann,bob,cy\nann,0,1,0\nbob,1,0,1\ncyril,0,1,0\n",
    'line 2: "-1" is not an entry': ",a,b,c\na,0,-1,0\nb,1,0,1\nc,0,1,0\n",
}


@pytest.mark.parametrize("message", REFUSED)
def test_what_cannot_be_read_is_refused_with_the_cause(read, message):
    with pytest.raises(InputError, match=message):
        read(REFUSED[message])


@pytest.mark.parametrize(
    "pack", [bytes, gzip.compress, lambda data: zipped({"c": data}), lambda data: workbook(c=cells(data.decode()))]
)
def test_the_size_after_unpacking_is_limited(read, monkeypatch, pack):
    packed = pack(b"1,2\n" * 3000)
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 11_000)
    with pytest.raises(InputError, match="limit of 11,000 bytes"):
        read(packed)


@pytest.mark.parametrize("limit", ["MAX_PEOPLE", "MAX_EDGES"])
def test_people_and_edges_are_limited(read, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 4)
    with pytest.raises(InputError, match="the limit is 4"):
        read(CONTACTS)


def test_a_missing_file_and_a_folder(tmp_path):
    for path, message in ((tmp_path / "none.csv", "does not exist"), (tmp_path, "is not a file")):
        with pytest.raises(InputError, match=message):
            read_network(NetworkSettings(file=str(path)))


def test_preview_of_each_kind(save):
    listed = preview(save("".join(f"{20 * at}\t{a}\t{b}\n" for at, (a, b) in enumerate(PAIRS * 2))))
    assert (listed.names, listed.suggested_columns, listed.needs_columns) == (("1", "2", "3"), (2, 3), True)
    assert (len(listed.rows), listed.rows[1]) == (8, ("20", "1", "3"))
    assert preview(save(PEOPLE)).names == ("id", "role", "age")
    roles = (("NUR",), ("NUR",), ("MED",), ("PAT",), ("PAT",))
    assert preview(save(GRAPHS["graphml"])) == Preview("GraphML", False, ("role",), roles, None)
    assert (preview(save(MATRIX)).format, preview(save(MATRIX)).needs_columns) == ("adjacency matrix", False)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_preview_reads_only_the_start(save, encoding):
    packed = gzip.compress(("source,target\n" + "José,Zoë\n" * 300_000).encode(encoding))
    assert preview(save(packed[:-20])).rows[0] == ("José", "Zoë")
