import pytest

from tests.readers.samples import CONTACTS, PEOPLE, elderly, notes

PATIENTS = {"group": "role", "elderly_values": ("PAT",)}


def people(heading, *values):
    return f"id;{heading}\n" + "".join(f"{person};{value}\n" for person, value in enumerate(values, 1))


def test_labels_are_in_natural_order_whatever_the_rows_and_spellings(read):
    header, *rows = people("role", "Ward 10", "ward  2", "", "PAT", "Ward 2").splitlines()
    forwards, backwards = (read(CONTACTS, "\n".join([header, *some]), **PATIENTS) for some in (rows, rows[::-1]))
    assert forwards.labels.names == ("PAT", "Ward 2", "Ward 10", "")
    assert forwards.labels.by_person == ["Ward 10", "Ward 2", "", "PAT", "Ward 2"]
    assert (forwards.labels.checksum, forwards.ages) == (backwards.labels.checksum, None)


def test_labels_that_look_alike_are_pointed_out(read):
    assert 'different groups: "PAT", "PAT."' in notes(read(CONTACTS, PEOPLE.replace("5,PAT", "5,PAT."), **PATIENTS))


def test_young_and_elderly_are_no_labels(read):
    assert read(CONTACTS, people("group", "young", "Young", "", "elderly", "young")).labels is None


def test_two_values_on_one_side_load_with_a_note(read):
    network = read("1 2 NUR PAT\n1 3 MED PAT\n", columns=(1, 2), group=(3, 4), elderly_values=("PAT",))
    assert network.labels.by_person == ["MED", "PAT", "PAT"]
    assert 'More than one group is given for 1 person ("1")' in notes(network)


def test_ages_have_one_spelling_each_and_rise(read):
    network = read(CONTACTS, people("years", "70.0", "9", "70 years", "<5", "90+"), group="years", elderly_from=65)
    assert (network.ages.names, network.labels) == (("0-4", "9", "70", "90+"), None)
    assert network.ages.by_person == ["70", "9", "70", "0-4", "90+"]


def test_bands_are_ages_but_plain_numbers_are_labels(read):
    bands = read(CONTACTS, people("group", "0", "1-17", "18-64", "65+", "18 to 64"), elderly_values=("65+",))
    assert (bands.ages.names, bands.labels, elderly(bands)) == (("0", "1-17", "18-64", "65+"), None, ["4"])
    wards = read(CONTACTS, people("group", 1, 2, 2, 3, 3), elderly_values=("3",))
    assert (wards.labels.names, wards.ages) == (("1", "2", "3"), None)


def test_a_column_named_age_serves_beside_the_labels(read):
    network = read(CONTACTS, PEOPLE, **PATIENTS)
    assert (network.labels.names, network.ages.by_person) == (("MED", "NUR", "PAT"), ["30", "41", "64", "65", "90"])


@pytest.mark.parametrize("age", ["", "old", "999", "-1"])
def test_an_unreadable_age_is_no_error(read, age):
    network = read(CONTACTS, PEOPLE.replace("64", age), **PATIENTS)
    assert network.ages is None
    assert '"age" is not used' in notes(network)
