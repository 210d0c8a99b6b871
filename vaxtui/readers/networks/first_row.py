"""Whether a contact list starts with a header, a count or a contact, and the notes where that is in doubt."""

import json

import numpy as np

from vaxtui.readers.networks.columns import source_and_target
from vaxtui.readers.networks.contacts import Contacts
from vaxtui.readers.networks.ends import Ends
from vaxtui.readers.tables.dialect import SPACES
from vaxtui.readers.tables.header import filled_width
from vaxtui.readers.tables.table import Table
from vaxtui.scenario.sections import NetworkSettings
from vaxtui.text.cells import examples, is_number


def with_numbered_header(table: Table) -> Table:
    """pandas heads unnamed columns 0, 1, and so on. That is a header if the rows below can't continue it."""
    if not _is_numbered(table):
        return table
    below = {cell for _, cells in table.start[1:] for cell in cells}
    is_header = not table.first_row[0] or below.isdisjoint(map(str, range(table.width + 1)))
    return table.with_header(True) if is_header else table


def _is_numbered(table: Table) -> bool:
    names = table.first_row[: filled_width(table.first_row)]
    numbers = names if names[0] else names[1:]
    is_numbered = len(numbers) > 1 and numbers == [str(number) for number in range(len(numbers))]
    return is_numbered and table.is_guessed and len(table.start) > 1 and not table.commented_header


def first_row_notes(table: Table, ends: Ends, contacts: Contacts, settings: NetworkSettings) -> list[str]:
    if not table.is_guessed:
        return []
    line, row = table.start[0]
    cells = [row[position] if position < len(row) else "" for position in (ends.one[-1], ends.other[-1])]
    place = f"{table.name}: line {line} ({examples(cells)})"
    if table.has_header:
        if table.with_header(False).naming(settings.columns or ()).has_header or source_and_target(row):
            return []
        return [f"{place} is read as a header. If it is a contact, put a header such as source,target above it."]
    if ends.is_range or ends.is_joined:
        return []
    if _is_numbered(table) and table.dialect.separator != SPACES:
        return [f"{place} is read as a contact. If it numbers the columns, as pandas does, remove it."]
    people = [contacts.first[0], contacts.second[0]]
    if cells[1] == str(len(contacts.first) - 1) and cells[0] in {str(len(contacts.ids) - extra) for extra in range(3)}:
        is_alone = sum(int((side == people[1]).sum()) for side in (contacts.first, contacts.second)) == 1
        if is_alone:
            return [f"{place} is read as a contact. If it counts the people and the contacts, remove it."]
    if all(map(is_number, cells)) or any(np.isin(side[1:], people).any() for side in (contacts.first, contacts.second)):
        return []
    names = json.dumps(cells, separators=(",", ":"))
    return [f"{place} is read as a contact. If it is a header, say so: --set 'network.columns={names}'"]
