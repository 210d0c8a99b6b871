import pytest

from tests.readers.samples import preview
from vaxtui.readers.networks.read import read_network
from vaxtui.readers.tables.sheet import Question
from vaxtui.scenario.sections import NetworkSettings

PATIENTS, TEACHERS = {"elderly_values": ("PAT",)}, {"elderly_values": ("Teachers",)}
HOUSEHOLDS = {"columns": ("indid1", "indid2"), "group": "agegrp9", "elderly_values": ("=60",)}
COUNTS = [
    ("hospital_lyon_contacts.dat.gz", None, {"columns": (2, 3), "group": (4, 5), **PATIENTS}, (75, 1139, 29)),
    ("G_weighted_hospital.graphml", None, {"group": "role", **PATIENTS}, (75, 1139, 29)),
    (
        "primaryschool.csv.gz",
        "primaryschool_metadata.txt",
        {"columns": (2, 3), "group": 2, **TEACHERS},
        (242, 8317, 10),
    ),
    ("sp_school_day1.gexf.gz", None, {"group": "classname", **TEACHERS}, (236, 5899, 10)),
    ("sashts_data.zip", None, HOUSEHOLDS, (340, 542, 38)),
    ("sashts_data.zip", "sashts_metadata.csv", HOUSEHOLDS, (340, 542, 38)),
    ("Kissler_DataS1.csv", None, {"columns": (2, 3)}, (469, 8277, 0)),
    ("ca-GrQc.txt", None, {}, (5242, 14484, 0)),
    ("socfb-Caltech36.mtx", None, {}, (769, 16656, 0)),
    ("lazega.gml", None, {"group": "Age", "elderly_from": 50}, (69, 399, 16)),
    ("quaker-edges.csv", "quaker-nodes.csv", {"group": "gender", "elderly_values": ("female",)}, (96, 162, 15)),
]


@pytest.mark.parametrize(("file", "people_file", "settings", "counts"), COUNTS, ids=[row[0] for row in COUNTS])
def test_people_edges_and_elderly(real_networks, file, people_file, settings, counts):
    people_path = people_file and str(real_networks / people_file)
    network = read_network(NetworkSettings(file=str(real_networks / file), people_file=people_path, **settings))
    assert (network.people, network.edges, network.group_sizes[1]) == counts


@pytest.mark.parametrize(
    ("file", "columns"),
    [
        ("hospital_lyon_contacts.dat.gz", (2, 3)),
        ("primaryschool.csv.gz", (2, 3)),
        ("Kissler_DataS1.csv", (2, 3)),
        ("sashts_data.zip", (3, 4)),
    ],
)
def test_the_right_columns_are_suggested(real_networks, file, columns):
    with pytest.raises(Question) as raised:
        read_network(NetworkSettings(file=str(real_networks / file)))
    assert (
        raised.value.answers[0][1]["network.columns"] == preview(str(real_networks / file)).suggested_columns == columns
    )
