"""What is known of each person: from a people file, the nodes of a graph, or two columns of a contact list."""

from vaxtui.errors import InputError
from vaxtui.readers.networks.contacts import Contacts
from vaxtui.readers.networks.labels import Values
from vaxtui.readers.networks.people import add_people
from vaxtui.readers.tables.names import find_name
from vaxtui.readers.tables.table import Table
from vaxtui.scenario.sections import Column, NetworkSettings
from vaxtui.text.cells import UNCALCULATED, folded, require_calculated, shown

GROUP, AGE, NAMED_GROUP = "group", "age", "named_group"


class Attributes:
    """Making it adds the people who have a row but no contacts. A people file's column overrules a node's attribute."""

    def __init__(self, contacts: Contacts, people: Table | None, settings: NetworkSettings) -> None:
        self._contacts, self._group = contacts, settings.group
        self._table: Table | None = None
        self._rows: list[tuple[int, list[str]]] = []
        if people:
            self._table, self._rows = add_people(contacts, people, settings)
        self._columns = self._table.names if self._table else []

    @property
    def names(self) -> list[str]:
        return [*self._columns, *self._contacts.attributes]

    def named(self, name: str) -> Values | None:
        """None unless exactly one column, or else one attribute, has that name."""
        for names in (self._columns, self._contacts.attributes):
            if found := [known for known in names if folded(known) == folded(name)]:
                return self._values(name) if len(found) == 1 and found[0] not in self._contacts.changing else None
        return None

    def group_values(self) -> Values | None:
        """The values of `network.group`, or None if there is no group."""
        group, contacts = self._group, self._contacts
        if isinstance(group, tuple):
            if contacts.group_values is None:
                raise InputError(
                    f"network.group: two columns are for a list of contacts, which {contacts.name} is not."
                )
            return [(person, value) for person, value in contacts.group_values if value]
        if group == "" or (group == GROUP and GROUP not in map(folded, self.names)):
            return None
        if not self.names:
            raise InputError(
                f"network.group: {contacts.name} has no attributes of people, so no {shown(str(group))}. Give a "
                "network.people_file, or the two columns that hold the groups of a contact, such as "
                "network.group=[4,5]."
            )
        values = self._values(group)
        for person, value in values:
            if value == UNCALCULATED:
                require_calculated(value, f"network.group of {shown(contacts.ids[person])}")
        return values

    def _values(self, name: Column) -> Values:
        attributes = self._contacts.attributes
        in_people, in_graph = (folded(str(name)) in map(folded, names) for names in (self._columns, attributes))
        if self._table and (in_people or not in_graph):
            position = self._table.position(name, "network.group")
            return [(person, cells[position]) for person, cells in self._rows if cells[position]]
        name = list(attributes)[find_name(list(attributes), name, "network.group", "attribute", self._contacts.name)]
        if name in self._contacts.changing:
            raise InputError(
                f"network.group: {self._contacts.name} gives a node several values of {shown(name)}, as over time. "
                "Export it with one value each, or give a network.people_file."
            )
        return [(person, value) for person, value in enumerate(attributes[name]) if value]
