"""Tables that are not one contact a row in two plain columns."""

import re

import networkx as nx
import pytest

from tests.readers.samples import CONTACTS, PAIRS, elderly, notes, pairs, workbook
from vaxtui.errors import InputError
from vaxtui.readers.tables.sheet import Question
from vaxtui.scenario.scenario import Scenario
from vaxtui.scenario.toml import apply_options

HOMES = [("East", 1, 2), ("East", 2, 3), ("West", 1, 2), ("West", 1, 3), ("West", 3, 2)]
HOME_PAIRS = [
    ("East_1", "East_2"),
    ("East_2", "East_3"),
    ("West_1", "West_2"),
    ("West_1", "West_3"),
    ("West_2", "West_3"),
]


def homes(header, line):
    return header + "".join(line.format(*row) + "\n" for row in HOMES)


def advised(read, text):
    """The network, if the user does as the question says."""
    with pytest.raises(Question) as raised:
        read(text)
    option, *_ = re.findall(r"--set '(.+)'", str(raised.value))
    return read(text, columns=apply_options(Scenario(), [option]).network.columns)


@pytest.mark.parametrize(
    "text", ["1 2 3\n2 3\n3 4\n4 5\n5\n", "3,1,2,4\n1,2,3\n2\n4,5\n5\n", "1: 2 3\n2: 3\n3: 4\n4: 5\n5:\n"]
)
def test_an_adjacency_list_is_read_whole(read, text):
    network = read(text)
    assert network.checksum == read(CONTACTS).checksum
    assert "each row as a person and then their contacts" in notes(network)


@pytest.mark.parametrize(
    "graph", [nx.complete_graph(12), nx.star_graph(12), nx.karate_club_graph(), nx.grid_2d_graph(3, 3)]
)
def test_the_lists_that_networkx_writes(read, graph):
    expected = {frozenset(map(str, edge)) for edge in graph.edges}
    for lines in (nx.generate_adjlist(graph), nx.generate_edgelist(graph), nx.generate_edgelist(graph, ",", False)):
        assert set(map(frozenset, pairs(read("\n".join(lines))))) == expected


def test_weights_in_the_dictionaries_of_networkx(read):
    text = "a b {'kind': 'x, y', 'weight': 1}\nb c {'weight': np.float64(3.0)}\n"
    assert read(text, weight="weight").edge_weights().tolist() == [0.5, 1.5]
    assert "--set network.weight=weight" in notes(read(text))


@pytest.mark.parametrize(
    "text",
    [
        "1 2 3\n3 2 4\n4 5\n",
        "id,friend1,friend2\n1,2,3\n2,3,NA\n3,4,\n4,5,\n",
        "id,age,friend1,friend2,friend3,ward\n1,70,2,3,,A\n3,71,1,2,4,B\n5,80,4,,,A\n",
    ],
)
def test_the_advice_for_a_list_of_friends_gives_every_contact(read, text):
    assert pairs(advised(read, text)) == PAIRS


def test_a_ring_whose_rows_are_all_as_long(read):
    assert read("1 2 4\n2 1 3\n3 2 4\n4 3 1\n").edges == 4


def test_two_columns_that_tell_a_part_get_a_note(read):
    assert 'network.columns=[1, "2.."]' in notes(read("1 2 3\n2 3\n3 4\n4 5\n5\n", columns=(1, 2)))
    assert 'network.columns=["1+2", "3+4"]' in notes(read(homes("", "{0},{1},{0},{2}"), columns=(2, 4)))


def test_nothing_is_suggested_that_leaves_people_out(read):
    with pytest.raises(InputError, match="No two columns hold all the people") as raised:
        read("ann,bob,cy\nann,cy,di\nbob,di,ann\n")
    assert "--set" not in str(raised.value)


@pytest.mark.parametrize(
    "text",
    [homes("home_a,no_a,home_b,no_b,minutes\n", "{0},{1},{0},{2},15"), homes("h1,h2,m1,m2\n", "{0},{0},{1},{2}")],
)
def test_people_are_named_by_household_and_member(read, text):
    assert pairs(read(text)) == HOME_PAIRS


@pytest.mark.parametrize("text", [homes("", "{0},{1},{0},{2}"), homes("household,one,other\n", "{0},{1},{2}")])
def test_the_advice_for_households_keeps_them_apart(read, text):
    assert pairs(advised(read, text)) == HOME_PAIRS


def test_a_row_of_sums_or_half_an_id_is_nobody(read):
    text = homes("h1,m1,h2,m2\n", "{0},{1},{0},{2}") + "East,1,East,NA\nTotal,9,,13\n"
    network = read(text, columns=("h1+m1", "h2+m2"))
    assert (network.people, pairs(network)) == (6, HOME_PAIRS)


def test_the_long_row_of_a_hub_is_no_title(read):
    assert read("hub,1,2,3\n1,2\n2\n3\n").edges == 4


def test_a_household_beside_ids_of_their_own_changes_nothing(read):
    text = homes("hh1,id1,hh2,id2\n", "{0},{0}_{1},{0},{0}_{2}")
    assert pairs(advised(read, text)) == HOME_PAIRS


def test_people_who_change_rooms_stay_the_same_people(read):
    assert advised(read, homes("i,j,room_i,room_j\n", "{1},{2},{0},{0}")).people == 3


def test_a_people_file_has_the_same_two_columns(read):
    people = "age,home,no\n" + "".join(f"{30 * no},{home},{no}\n" for home in ("East", "West") for no in (1, 2, 3))
    network = read(homes("", "{0},{1},{0},{2}"), people, columns=("1+2", "3+4"), group="age", elderly_from=65)
    assert elderly(network) == ["East_3", "West_3"]


@pytest.mark.parametrize(
    ("columns", "message"),
    [(("1+2", 4), "same number of columns"), ((2, "1.."), "left to right"), (("1+1", "3+4"), "twice")],
)
def test_columns_that_make_no_sense(read, columns, message):
    with pytest.raises(InputError, match=message):
        read(homes("", "{0},{1},{0},{2}"), columns=columns)


def test_groups_cannot_be_among_the_contacts(read):
    with pytest.raises(InputError, match="that holds contacts"):
        read("1 2 3 4\n2 3\n", columns=(1, "2.."), group=(3, 4))


def test_brackets_inside_an_id_or_around_a_row_split_nobody(read):
    assert read("Ann (early, B);Bob (late, B)\n").ids == ("Ann (early, B)", "Bob (late, B)")
    with pytest.raises(InputError, match="without brackets"):
        read("(1, 2)\n(2, 3)\n")


def test_the_numbers_with_which_pandas_heads_columns(read):
    triangle = "14,15\n15,16\n16,14\n"
    assert (read(f"0,1\n{triangle}").people, read(f"0,1\n{triangle}").edges) == (3, 3)
    assert read(",0,1\n0,14,15\n1,15,16\n2,16,14\n3,14,15\n").ids == ("14", "15", "16")
    doubtful = read("0,1\n1,2\n2,3\n")
    assert doubtful.edges == 3
    assert "If it numbers the columns, as pandas does" in notes(doubtful)


def test_an_unknown_entry_of_a_matrix_is_left_to_the_other_person(read):
    matrix = '"","a","b","c"\n"a",0,1,0\n"b",NA,NA,NA\n"c",0,1,0\n'
    network = read(matrix)
    assert pairs(network) == [("a", "b"), ("b", "c")]
    assert "2 unknown entries, from line 3" in notes(network)
    with pytest.raises(InputError, match='line 3: "NA"'):
        read(matrix, weight="weight")


def test_a_people_file_keyed_by_index(read):
    contacts, ages = "# source, target\n0,1\n1,2\n", {"group": "age", "elderly_from": 65}
    assert elderly(read(contacts, "# index, id, age\n0,40,20\n1,2,90\n2,41,70\n", **ages)) == ["1", "2"]
    permuted = "# index, id, age\n0,2,90\n1,0,20\n2,1,30\n"
    with pytest.raises(InputError, match=r"(?s)hold all the ids.*network.id_column=index.*network.id_column=id"):
        read(contacts, permuted, **ages)
    assert [elderly(read(contacts, permuted, id_column=column, **ages)) for column in (1, "id")] == [["0"], ["2"]]


@pytest.mark.parametrize(("names", "encoding"), [(("Jiří", "Růžena"), "cp1250"), (("Анна", "Олег"), "cp1251")])
def test_a_guessed_encoding_is_noted_and_can_be_given(read, names, encoding):
    contacts = "source,target\n{},{}\n".format(*names)
    assert f'{encoding} gives "{names[0]}"' in notes(read(contacts.encode(encoding)))
    network = read(contacts.encode(encoding), "id,group\n{},elderly\n{},young\n".format(*names), encoding=encoding)
    assert (network.ids, elderly(network)) == (names, [names[0]])
    assert "encoding" not in notes(network)


def test_an_encoding_that_cannot_be_guessed_or_does_not_exist(read):
    contacts = "source,target\n佐々木,鈴木\n".encode("cp932")
    with pytest.raises(InputError, match=r"give its encoding as network\.encoding"):
        read(contacts)
    assert "鈴木" in read(contacts, encoding="Shift_JIS").ids
    with pytest.raises(InputError, match='"hex" is no encoding'):
        read(contacts, encoding="hex")


@pytest.mark.parametrize(
    ("rows", "people", "settings"),
    [
        ([["source", "target"], ["a", "=A2"]], None, {}),
        ([["source", "target", "w"], ["a", "b", "=1+1"]], None, {"weight": "w"}),
        ([["", "a", "b", "c"], ["a", 0, "=1", 0], ["b", 1, 0, 1], ["c", 0, 1, 0]], None, {}),
        ([["source", "target"], ["a", "b"]], [["id", "group"], ["a", "elderly"], ["b", "=B2"]], {}),
    ],
)
def test_a_formula_without_a_value_is_never_an_empty_cell(read, rows, people, settings):
    with pytest.raises(InputError, match="a formula has no stored value"):
        read(workbook(ward=rows), people and workbook(people=people), **settings)
