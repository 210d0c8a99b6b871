"""The attributes that networkx writes after each edge of a list: `a b {'weight': 2}`."""

import re
from collections.abc import Iterable

from vaxtui.readers.tables.dialect import SPACES, lines
from vaxtui.readers.tables.table import Table

_START = 65_536
_DICTIONARY = re.compile(r"\s\{(.*)\}\s*$")
_ITEM = re.compile(r"""'([^']*)':\s*(?:np\.\w+\()?('[^']*'|"[^"]*"|[^,)]*)""")


def has_dictionaries(table: Table) -> bool:
    return table.dialect.separator == SPACES and " {'" in table.source.text[:_START]


def edge_attributes(table: Table, numbers: Iterable[int]) -> dict[str, list[str]]:
    """A value for each of these lines, empty where it has none. They must rise."""
    numbered = enumerate(lines(table.source.text), 1)
    at, text = 0, ""
    edges = []
    for number in numbers:
        while at < number:
            at, text = next(numbered)
        found = _DICTIONARY.search(text)
        edges.append(dict(_ITEM.findall(found[1])) if found else {})
    names = dict.fromkeys(name for edge in edges for name in edge)
    return {name: [edge.get(name, "").strip("'\"") for edge in edges] for name in names}
