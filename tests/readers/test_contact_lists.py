import pickle

import pytest

from tests.readers.samples import CONTACTS, PAIRS, PEOPLE, elderly, notes, pairs
from vaxtui.errors import InputError
from vaxtui.population.network import Cleaning
from vaxtui.readers.tables.sheet import Question

TIMED = "20 1 2 NUR NUR\n20 1 3 NUR MED\n40 2 3 NUR MED\n60 3 4 MED PAT\n60 4 5 PAT PAT\n"


def test_several_possible_pairs_are_asked_about(read):
    with pytest.raises(Question) as raised:
        read(TIMED)
    error = pickle.loads(pickle.dumps(raised.value))
    assert error.answers[0][1] == {"network.columns": (2, 3)}
    assert "--set 'network.columns=[2, 3]'" in str(error)
    assert "20 1 2 NUR NUR" in " ".join(str(error).split())
    assert pairs(read(TIMED, columns=(2, 3))) == PAIRS


def test_the_only_possible_pair_is_taken_and_named(read):
    network = read("time,i,j\n" + "".join(f"{at},{a},{b}\n" for at, (a, b) in enumerate(PAIRS)))
    assert pairs(network) == PAIRS
    assert 'columns "i" and "j"' in notes(network)


def test_ids_are_text_in_natural_order(read):
    network = read('source,target\np10,p2\n7,007\n"Fox, George",10\n')
    assert network.ids == ("007", "7", "10", "Fox, George", "p2", "p10")
    assert 'different people: "007", "7"' in notes(network)


def test_merged_and_dropped_rows_are_counted(read):
    network = read("1,2\n1,2\n2,1\n3,3\n4,\n")
    assert (network.people, network.edges, network.cleaning) == (4, 1, Cleaning(repeats=1, reversed=1, loops=1))
    assert "line 5, without two people" in notes(network)


@pytest.mark.parametrize(
    "text",
    ["ann,bob\nbob,cy\n", "person1,person2\nperson3,person4\n", "#1,#2\n#2,#3\n", "node a,node b\nnode c,node d\n"],
)
def test_a_first_contact_is_not_taken_for_a_header(read, text):
    assert read(text).edges == 2


@pytest.mark.parametrize("header", ["Person 1,Person 2", "id_a,id_b", "From,To", "carer,resident", "a,b"])
def test_a_header_is_not_taken_for_a_contact(read, header):
    network = read(f"{header}\nAnn,Bob\nBob,Cy\n")
    assert network.ids == ("Ann", "Bob", "Cy")
    assert "is read as a header" in notes(network)


def test_a_doubtful_first_row_is_noted_and_names_settle_it(read):
    text = "Carer,Resident\nAnn,Bob\nBob,Cy\n"
    assert """--set 'network.columns=["Carer","Resident"]'""" in notes(read(text))
    assert read(text, columns=("carer", "resident")).people == 3


def test_what_is_skipped_is_noted(read):
    said = notes(read(f"Ward 3\n{CONTACTS}#5,6\n"))
    assert 'as a title ("Ward 3")' in said
    assert "1 comment, from line 8" in said


@pytest.mark.parametrize(
    ("ending", "message"),
    [
        ("5,6,7\n", "line 7: 3 cells"),
        ('"5,6\n6,7\n', "line 7: a quote"),
        ('"5,6\n"6,7\n', "line 7: a quote"),
        ("5;6\n", "line 7: .* not a contact"),
        ("5 6\n", "line 7: .* not a contact"),
    ],
)
def test_a_broken_row_is_named(read, ending, message):
    with pytest.raises(InputError, match=message):
        read(CONTACTS + ending)


def test_without_a_group_everybody_is_young(read):
    network = read(CONTACTS, PEOPLE)
    assert elderly(network) == []
    assert "everybody is young" in notes(network)


def test_groups_from_two_columns(read):
    assert elderly(read(TIMED, columns=(2, 3), group=(4, 5), elderly_values=(" pat ",))) == ["4", "5"]


@pytest.mark.parametrize(
    "people", [PEOPLE, PEOPLE.partition("\n")[2], "Staff and patients\n" + PEOPLE.replace(",", ";")]
)
def test_groups_from_a_people_file(read, people):
    assert elderly(read(CONTACTS, people, group=3, elderly_from=65)) == ["4", "5"]


def test_the_id_column_need_not_be_first(read):
    people = "row,group,id\n1,elderly,5\n2,young,4\n3,young,3\n4,young,2\n5,young,1\n6,young,9\n"
    network = read(CONTACTS, people)
    assert (elderly(network), network.people, network.edges) == (["5"], 6, 5)


def test_ages_as_people_write_them(read):
    people = "id;age\n1;<5\n2;35-59\n3;64,5\n4;65 years\n5;90+\n"
    assert elderly(read(CONTACTS, people, group="age", elderly_from=65)) == ["4", "5"]


@pytest.mark.parametrize(
    ("people", "settings", "message"),
    [
        (PEOPLE, {"group": "rol"}, 'It has "id", "role", "age". Did you mean role'),
        (PEOPLE, {"group": "role"}, r'nobody has "elderly".*"NUR" \(2\)'),
        (PEOPLE, {"group": "role", "elderly_values": ("PAT", "MDE")}, 'nobody has "MDE"'),
        (PEOPLE, {"elderly_from": 65}, "needs network.group"),
        (PEOPLE, {"group": "age", "elderly_from": 95}, "from 30 to 90"),
        (PEOPLE.replace("64", "60-69"), {"group": "age", "elderly_from": 65}, '"3" has "60-69"'),
        (PEOPLE.replace("64", ""), {"group": "age", "elderly_from": 65}, r'no age for 1 person \("3"\)'),
        (PEOPLE.replace("\n5", "\n005"), {}, '"5" is spelt "005"'),
        (PEOPLE + "4,NUR,20\n", {"group": "role", "elderly_values": ("PAT",)}, '"4" is "NUR", "PAT"'),
        (None, {"group": "role"}, "people_file"),
        (None, {"columns": (1, 3)}, 'no column "3"'),
        (None, {"columns": (1, "source")}, "twice"),
    ],
)
def test_settings_that_do_not_fit_say_what_there_is(read, people, settings, message):
    with pytest.raises(InputError, match=message):
        read(CONTACTS, people, **settings)


def test_a_name_is_one_person_in_joined_files_of_two_encodings(read):
    assert read("José,Ann\n".encode() + "José,Zoë\n".encode("cp1252")).ids == ("Ann", "José", "Zoë")


def test_an_id_unlike_the_others_is_noted(read):
    assert 'counted as people: "unknown"' in notes(read(CONTACTS + "5,unknown\n"))


def test_a_longer_first_row_is_not_taken_for_a_title(read):
    assert read("ann bob lunch\nbob cy\ncy di\n", columns=(1, 2)).edges == 3
