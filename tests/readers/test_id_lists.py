import numpy as np
import pytest

from tests.readers.samples import workbook
from vaxtui.errors import InputError
from vaxtui.population.network import from_edges
from vaxtui.readers.id_list import read_id_list
from vaxtui.text.csv_out import to_csv

ORDER = ["Fox, George", "7", "=x", "007"]
PLAN = to_csv(["rank", "id", "group", "contacts", "day"], [[at, id_, "young", 1, None] for at, id_ in enumerate(ORDER)])


@pytest.fixture
def network(read):
    return read('source,target\n007,7\n7,"Fox, George"\n=x,7\n')


@pytest.mark.parametrize(
    "content",
    [
        "\n".join(ORDER),
        "# staff first\r\n" + " \r\n\r\n".join(ORDER),
        "Ward 3\n" + to_csv(["ID"], [[person] for person in ORDER]),
        PLAN,
        ("The plan\n" + PLAN).encode("utf-16"),
        workbook(order=[["Fox, George"], [7], ["'=x"], ["007"]]),
    ],
    ids=["lines", "comment", "heading", "plan", "title", "xlsx"],
)
def test_people_come_in_the_files_order(save, network, content):
    assert [network.ids[person] for person in read_id_list(save(content, "order.txt"), network)] == ORDER


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("7\n8\n9\n", '2 ids that the network doesn\'t, from line 2: "8", "9"'),
        ("fox, george\n7\n", 'Did you mean "Fox, George"'),
        ("7\n007\n7\n", r'repeats "7" \(the first on lines 1 and 3\)'),
        ("id\n", "has no ids"),
    ],
)
def test_bad_ids_are_shown(save, network, content, message):
    with pytest.raises(InputError, match=message):
        read_id_list(save(content, "order.txt"), network)


def test_the_networks_ids_settle_the_encoding(save):
    network = from_edges(np.arange(1), np.arange(1, 2), np.zeros(2, bool), ("Анна", "Олег"))
    assert read_id_list(save("Олег\nАнна\n".encode("cp1251")), network).tolist() == [1, 0]
