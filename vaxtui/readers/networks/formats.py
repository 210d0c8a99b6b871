"""Which format a network file is in, by its content, and the reader of each format that is made for graphs.

networkx's readers convert every attribute and time, and so refuse valid files for values that we never use.
"""

import re
from enum import Enum

from vaxtui.errors import InputError
from vaxtui.readers.networks.contacts import Contacts
from vaxtui.readers.networks.graphs.builder import Malformed
from vaxtui.readers.networks.graphs.gml import read_gml
from vaxtui.readers.networks.graphs.markup import read_gexf, read_graphml
from vaxtui.readers.networks.graphs.matrix_market import read_matrix_market
from vaxtui.readers.networks.graphs.pajek import read_pajek
from vaxtui.readers.tables.source import Source
from vaxtui.scenario.sections import Column


class Format(Enum):
    GRAPHML = "GraphML"
    GEXF = "GEXF"
    GML = "GML"
    PAJEK = "Pajek"
    MATRIX_MARKET = "Matrix Market"
    TABLE = "table"


_READERS = {
    Format.GRAPHML: read_graphml,
    Format.GEXF: read_gexf,
    Format.GML: read_gml,
    Format.PAJEK: read_pajek,
    Format.MATRIX_MARKET: read_matrix_market,
}
_START = 65_536
_COMMENT_LINE = re.compile(r"^[ \t]*[#%].*", re.MULTILINE)
_XML_ROOT = re.compile(r"<(\w+:)?(graphml|gexf)[\s>]")
_MARKS = (
    (Format.GML, re.compile(r'\A\s*(\w+\s+("[^"]*"|[\w.+-]+)\s+)*graph\s*\[')),
    (Format.PAJEK, re.compile(r"\A\s*\*(network|vertices)\b", re.IGNORECASE)),
    # Under a title. A quote could open a table's cell of several lines.
    (
        Format.PAJEK,
        re.compile(r'\A([^\n"]*("[^\n"]*"[^\n"]*)*\n){1,30}[ \t]*\*vertices[ \t]+\d+[ \t\d]*\n', re.IGNORECASE),
    ),
)
_OTHER = re.compile(r'\s*(<\?xml|<!doctype|<html|\{\s*"|\[\s*[\[{]|(strict\s+)?(di)?graph\b[^\n,;]*\{)', re.IGNORECASE)


def detect_format(source: Source) -> Format:
    if source.is_sheet:
        return Format.TABLE
    start = source.text[:_START].lstrip()
    if start.startswith("<") and (root := _XML_ROOT.search(start)):
        return Format.GRAPHML if root[2] == "graphml" else Format.GEXF
    if re.match(r"%+\s*MatrixMarket", start, re.IGNORECASE):
        return Format.MATRIX_MARKET
    uncommented = _COMMENT_LINE.sub("", start)
    for kind, mark in _MARKS:
        if mark.search(uncommented):
            return kind
    if _OTHER.match(start):
        raise InputError(
            f"{source.name} looks like a web page, JSON, DOT or other XML. Save the network as a list of contacts, "
            "an adjacency matrix, GraphML, GEXF, GML, Pajek or Matrix Market."
        )
    return Format.TABLE


def read_graph_file(source: Source, kind: Format, weight: Column | None = None) -> Contacts:
    try:
        return _READERS[kind](source, weight)
    except Malformed as problem:
        raise InputError(f"{source.name} is not valid {kind.value}: {problem}. Mend it or export it again.") from None
