"""Nodes and edges with named values, as GraphML, GEXF, GML and networkx all have them."""

from array import array
from collections.abc import Hashable, Iterable, Mapping

import numpy as np

from vaxtui.base.limits import require_memory, require_network_size
from vaxtui.base.progress import MANY, report
from vaxtui.readers.networks.contacts import Contacts, require_distinct
from vaxtui.readers.networks.weights import weigh_by_attribute
from vaxtui.readers.tables.source import Source
from vaxtui.scenario.sections import Column
from vaxtui.text.cells import tidy

Named = Iterable[tuple[str, str]]  # (name, value); a name may come again

_MEMORY_A_CHARACTER = 20
# Of the progress bar. Building the graph has the rest.
PARSING_SHARE = 0.5


class Malformed(Exception):
    """The file breaks its format's rules. The message is a clause that says how."""


def require_room(source: Source, people: int, edges: int) -> None:
    """For the file's whole tree."""
    require_network_size(people, edges, source.name)
    source.require_memory(_MEMORY_A_CHARACTER)


class NamedValues:
    """The attributes of all nodes, or of all edges."""

    def __init__(self) -> None:
        self.by_name: dict[str, dict[int, str]] = {}
        self.defaults: dict[str, str] = {}
        self.changing: set[str] = set()  # those of which somebody has more than one value

    def add(self, owner: int, values: Named) -> None:
        for name, text in values:
            given, value = self.by_name.setdefault(name, {}), tidy(text)
            if given.setdefault(owner, value) != value:
                self.changing.add(name)

    def columns(self, owners: int, name: str) -> dict[str, list[str]]:
        names = dict.fromkeys([*self.by_name, *self.defaults])
        require_memory(8 * owners * len(names), f"Reading the attributes of {name}")
        return {name: self._column(name, owners) for name in names}

    def _column(self, name: str, owners: int) -> list[str]:
        given, default = self.by_name.get(name, {}), tidy(self.defaults.get(name, ""))
        return [given.get(owner, default) for owner in range(owners)]


class GraphBuilder:
    def __init__(self, name: str, expected: int = 0) -> None:
        """`expected` is about how many nodes and edges will come, for the progress bar."""
        self.name, self._expected = name, expected
        self.nodes, self.edges = NamedValues(), NamedValues()
        self.positions: dict[Hashable, int] = {}
        self._ends = array("I")
        self._declared = 0

    def add_node(self, node: Hashable, values: Named) -> None:
        self._declared += 1
        self.nodes.add(self._position(node), values)
        self._report()

    def add_edge(self, source: Hashable, target: Hashable, values: Named) -> None:
        self.edges.add(len(self._ends) // 2, values)
        self._ends.extend((self._position(source), self._position(target)))
        self._report()

    def contacts(self, weight: Column | None, labels: Mapping[int, str] | None = None) -> Contacts:
        """`labels`, by position, replace the nodes as ids."""
        ids = [labels[at] if labels else tidy(str(node)) for node, at in self.positions.items()]
        require_distinct(ids, self.name)
        ends = np.asarray(self._ends)
        attributes = self.nodes.columns(len(ids), self.name)
        contacts = Contacts(self.name, ids, ends[::2], ends[1::2], attributes, changing=self.nodes.changing)
        weigh_by_attribute(contacts, self.edges.columns(len(ends) // 2, self.name), weight, self.edges.changing)
        if self._declared != len(ids):
            contacts.notes.append(
                f"{self.name} declares {self._declared:,} nodes but has {len(ids):,} people: "
                "ids are repeated, or edges name people who aren't declared."
            )
        return contacts

    def _report(self) -> None:
        if not (added := self._declared + len(self._ends) // 2) % MANY:
            report(PARSING_SHARE + (1 - PARSING_SHARE) * added / max(self._expected, added))

    def _position(self, node: Hashable) -> int:
        return self.positions.setdefault(node, len(self.positions))
