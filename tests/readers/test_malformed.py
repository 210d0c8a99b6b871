"""Whatever a file holds, we give a sound result or one of our own errors. A sound file gives its result."""

import gzip
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.readers.samples import CONTACTS, GRAPHS, MATRIX, MATRIX_MARKET, PEOPLE, cells, preview, workbook, zipped
from tests.readers.test_populations import AGES, square
from tests.readers.test_populations import pairs as in_rows
from vaxtui.errors import InputError
from vaxtui.population.network import from_edges
from vaxtui.readers.deliveries.table import read_delivery_table
from vaxtui.readers.id_list import read_id_list
from vaxtui.readers.populations.read import read_population
from vaxtui.scenario.sections import NetworkSettings

PIECES = [
    *"\n\n\n,,;\t \"'#%0123-.[]<>*\0\r²é\x1b", "id", "day", "date", "doses", "Total", "source", "target", "1e99", "nan",
    "2021-03-04", "03/04/2021", "9" * 30, "sep=;", "*Edges", "cumulative", '""', "\ufeff", "(", ")", "(0, 1)", "NA",
    ":", "{'w': 1}", "*Matrix", "*Partition", "node [", "&#0;", "1,500", "65+", "0-19", ">64", "1e308", "age",
]  # fmt: skip
NOISE = st.lists(st.sampled_from(PIECES), max_size=25).map("".join).map(str.encode) | st.binary(max_size=8)
COLUMNS = [None, None, None, (1, 2), ("source", 3), (1, "2.."), ("1+2", "3+4")]
DELIVERIES = [
    "date,doses,cumulative\n2021-03-01,5,5\n2021-03-08,7,12\n",
    "0 5\n7 9\n8 -2\n",
    "day,kind,cumulative\n0,A,5\n0,B,1\n7,A,9\n7,B,3\n",
]
NETWORKS = {
    **GRAPHS,
    "list": CONTACTS,
    "matrix": MATRIX,
    "labelled matrix": ",a,b,c\na,0,2,NA\nb,2,0,1\nc,0,1,0\n",
    "weighted list": "source;target;weight\n1;2;0,5\n2;3;4\n",
    "adjacency list": "1 2 3\n2 3\n3 4\n4\n",
    "households": "h1,m1,h2,m2\nA,1,A,2\nB,1,B,2\nA,2,B,1\n",
    "tuples": "(0, 0) (0, 1) {'weight': 2}\n(0, 1) (1, 1) {'weight': 3}\n",
    "pajek project": '*Vertices 3 1\n1 "a" [1-2]\n*Matrix\n1 2\n*Arcs :1\n1: 2 3 0.5\n'
    "*Partition p\n*Vertices 3\n1\n1\n2\n",
    "market": MATRIX_MARKET,
    "gzip": gzip.compress(CONTACTS.encode(), mtime=0),
    "zip": zipped({"c": CONTACTS, "p": PEOPLE}),
    "xlsx": workbook(c=cells(CONTACTS)),
}
EDGES = {
    "labelled matrix": 2,
    "weighted list": 2,
    "adjacency list": 4,
    "households": 3,
    "tuples": 2,
    "pajek project": 3,
}
MATRICES = [square(), in_rows("setting,from,to,mean", "all,{0},{1},{2}")]
AGE_TABLES = [
    AGES,
    "sex,age,n\nM,<20,9\nF,<20,11\nM,20-64,30\nF,20-64,35\nM,>64,6\nF,>64,9\n",
    "age\n" + "9\n" * 4 + "30\n" * 13 + "70\n" * 3,
]
IDS = ["rank,id\n1,2\n2,0\n3,1\n", "2\n0\n1\n"]
FOUR_PEOPLE = from_edges(np.arange(3), np.arange(1, 4), np.zeros(4, bool))


def population(save, matrix, ages):
    return read_population(NetworkSettings(matrix=save(matrix, "matrix.csv"), ages=save(ages, "ages.csv")))


@pytest.mark.parametrize("kind", NETWORKS)
def test_the_sound_networks_are_read(read, kind):
    assert read(NETWORKS[kind]).edges == EDGES.get(kind, 5)


@given(
    start=st.sampled_from(["", "\ufeff", "\n", "# one more remark here\n"]),
    line_end=st.sampled_from(["\n", "\r\n", "\r", " \n", "\n\n"]),
    separator=st.sampled_from([",", ";", "\t", ", "]),
)
def test_harmless_changes_leave_every_table_as_it_was(read, save, start, line_end, separator):
    def changed(text):
        return start + text.replace("\n", line_end).replace(",", separator)

    assert read(changed(CONTACTS), changed(PEOPLE), group="age", elderly_from=65).group_sizes == (3, 2)
    tables = [read_delivery_table(save(changed(text))) for text in DELIVERIES]
    assert [table.batches for table in tables] == [((0, 5), (7, 7)), ((0, 5), (7, 7), (8, 0)), ((0, 6), (7, 6))]
    for matrix, ages in zip(MATRICES * 2, AGE_TABLES, strict=False):
        assert population(save, changed(matrix), changed(ages)).mean_contacts == pytest.approx(9.0125)
    assert [read_id_list(save(changed(text)), FOUR_PEOPLE).tolist() for text in IDS] == [[2, 0, 1]] * 2


@st.composite
def damaged(draw, sound):
    data = sound.encode() if isinstance(sound, str) else sound
    start, length = draw(st.integers(0, len(data))), draw(st.sampled_from([0, 1, 2, 5, 20, len(data)]))
    return draw(st.sampled_from([data[:start], data[:start], b""])) + draw(NOISE) + data[start + length :]


def outcome(function, *arguments, **settings):
    """The result, or None after an error that can be shown and sent between processes."""
    try:
        return function(*arguments, **settings)
    except InputError as error:
        message = str(pickle.loads(pickle.dumps(error)))
        assert message == str(error)
        assert "\x1b" not in message
        return None


@pytest.mark.parametrize("kind", NETWORKS)
@given(data=st.data(), columns=st.sampled_from(COLUMNS), weight=st.sampled_from([None, None, "weight", "rows", 3]))
def test_networks(read, save, kind, data, columns, weight):
    content = data.draw(damaged(NETWORKS[kind]))
    if network := outcome(read, content, columns=columns, weight=weight):
        assert network.weights is None or network.weights.mean() == pytest.approx(1)
        assert len(set(network.ids) - {""}) == network.people > 0
    if seen := outcome(preview, save(content)):
        assert all(len(row) == len(seen.names) for row in seen.rows)


@given(content=damaged(PEOPLE), group=st.sampled_from(["age", 3, "group"]))
def test_people_files(read, content, group):
    if network := outcome(read, CONTACTS, content, group=group, elderly_from=65):
        assert network.edges == 5


@given(
    content=st.sampled_from(DELIVERIES).flatmap(damaged),
    columns=st.sampled_from([None, None, (1, 3), ("day", "2+3")]),
    counts=st.sampled_from(["auto", "new", "cumulative"]),
)
def test_delivery_tables(save, content, columns, counts):
    if result := outcome(read_delivery_table, save(content), columns, counts):
        assert all(day >= 0 and doses >= 0 for day, doses in result.batches)


@given(matrix=st.sampled_from(MATRICES).flatmap(damaged), ages=st.sampled_from(AGE_TABLES).flatmap(damaged))
def test_matrices_and_age_tables(save, matrix, ages):
    for found in filter(None, (outcome(population, save, matrix, AGES), outcome(population, save, MATRICES[0], ages))):
        assert found.by_year.sum() == pytest.approx(1)
        assert (found.contacts >= 0).all()


@given(content=st.sampled_from(IDS).flatmap(damaged))
def test_id_lists(save, content):
    if (order := outcome(read_id_list, save(content), FOUR_PEOPLE)) is not None:
        assert len(set(order) & {0, 1, 2, 3}) == len(order)
