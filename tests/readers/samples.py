"""One small network in every format, and ways to pack it."""

import io
import re
import zipfile

import networkx as nx
import openpyxl

from vaxtui.readers.networks.preview import preview_files
from vaxtui.scenario.sections import NetworkSettings

PAIRS = [("1", "2"), ("1", "3"), ("2", "3"), ("3", "4"), ("4", "5")]
CONTACTS = "source,target\n1,2\n1,3\n2,3\n3,4\n4,5\n"
PEOPLE = "id,role,age\n1,NUR,30\n2,NUR,41\n3,MED,64\n4,PAT,65\n5,PAT,90\n"
MATRIX = "0,1,1,0,0\n1,0,1,0,0\n1,1,0,1,0\n0,0,1,0,1\n0,0,0,1,0\n"
MATRIX_MARKET = "%%MatrixMarket matrix coordinate pattern symmetric\n% a ward\n5 5 5\n2 1\n3 1\n3 2\n4 3\n5 4\n"


def ward():
    graph = nx.Graph(PAIRS)
    nx.set_node_attributes(graph, {"1": "NUR", "2": "NUR", "3": "MED", "4": "PAT", "5": "PAT"}, "role")
    return graph


GRAPHS = {
    "graphml": "\n".join(nx.generate_graphml(ward())),
    "gexf": "\n".join(nx.generate_gexf(ward())),
    "gml": "\n".join(nx.generate_gml(ward())),
    "pajek": "\n".join(nx.generate_pajek(ward())),
}


def pairs(network):
    return [(network.ids[one], network.ids[other]) for one, other in zip(*network.edge_ends(), strict=True)]


def elderly(network):
    return [person for person, is_elderly in zip(network.ids, network.is_elderly, strict=True) if is_elderly]


def notes(network):
    return " ".join(network.notes)


def zipped(files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def workbook(number_format="General", **sheets):
    book, packed = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for cell in sheet["A"]:
            if not cell.is_date:
                cell.number_format = number_format
    book.save(packed)
    return packed.getvalue()


def cells(text):
    return [[int(cell) if cell.isdigit() else cell for cell in line.split(",")] for line in text.splitlines()]


def with_stored(book, value):
    """The workbook with this as the stored value of every formula."""
    with zipfile.ZipFile(io.BytesIO(book)) as archive:
        stored = f"</f><v>{value}</v>".encode()
        return zipped(
            {name: re.sub(rb"</f><v ?/>|</f><v></v>", stored, archive.read(name)) for name in archive.namelist()}
        )


def preview(path):
    return preview_files(NetworkSettings(file=path))[0]
