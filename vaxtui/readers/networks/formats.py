"""Which format a network file is in, by its content."""

import re
from enum import Enum

from vaxtui.errors import InputError
from vaxtui.readers.tables.source import Source


class Format(Enum):
    GRAPHML = "GraphML"
    GEXF = "GEXF"
    GML = "GML"
    PAJEK = "Pajek"
    MATRIX_MARKET = "Matrix Market"
    TABLE = "table"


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
