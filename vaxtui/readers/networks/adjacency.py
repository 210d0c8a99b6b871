"""A square table with a row and a column for each person."""

from dataclasses import dataclass
from itertools import islice

import numpy as np

from vaxtui.base.limits import require_network_size
from vaxtui.errors import InputError
from vaxtui.readers.networks.contacts import Contacts, numbered_ids, require_distinct
from vaxtui.readers.networks.shapes import is_adjacency_list
from vaxtui.readers.networks.weights import parse_weights, weigh_by_entries
from vaxtui.readers.tables.header import filled_width, padded
from vaxtui.readers.tables.numbers import number_or_nan
from vaxtui.readers.tables.table import Table
from vaxtui.scenario.sections import Column
from vaxtui.text.cells import (
    UNCALCULATED,
    clean,
    counted,
    examples,
    folded,
    is_missing,
    is_number,
    require_calculated,
    shown,
)

_YES = frozenset({"x", "yes", "y", "true"})
_NO = frozenset({"", "-", ".", "no", "n", "false"})
# A square of numbers wider than this is no contact list, whatever it holds.
WIDEST_CONTACT_LIST = 8


@dataclass(frozen=True)
class MatrixLayout:
    people: int
    column_ids: list[str] | None
    has_row_ids: bool


def matrix_layout(table: Table) -> MatrixLayout | None:
    """How the table is laid out as an adjacency matrix, or None if it isn't one."""
    if is_adjacency_list(table):
        return None
    top, below = table.first_row, [cells for _, cells in table.start[1:]]
    width = max([filled_width(top), *map(filled_width, below)])
    entries = [_is_entry(cell) for row in below[:20] for cell in row[1:]]
    # A few bad cells still leave it a matrix, so that the message can name them.
    if width < 3 or not entries or sum(entries) < 0.85 * len(entries):
        return None
    rows = sum(1 for _ in islice(table.all_rows(), width + 2))
    names = top[: filled_width(top)]
    row_ids = [row[0] for row in below]
    for column_ids in (names[1:], names):
        is_plain = is_number(top[0]) and len(column_ids) < len(names)
        if len(column_ids) == width - 1 == len(set(column_ids)) and len(set(row_ids)) == len(row_ids):
            shared = len(set(map(folded, row_ids)) & set(map(folded, column_ids)))
            if (not is_plain and 2 * shared > len(row_ids)) or (rows == width and row_ids == column_ids):
                return MatrixLayout(width - 1, column_ids, has_row_ids=True)
    if rows == width and _is_square_of_contacts([top, *below], width):
        return MatrixLayout(width, None, has_row_ids=False)
    if rows == width + 1 and len(set(names)) == width and _is_square_of_contacts(below, width):
        return MatrixLayout(width, names, has_row_ids=False)
    if rows == width - 1 > 2 and _is_square_of_contacts([row[1:] for row in (top, *below)], rows):
        return MatrixLayout(rows, None, has_row_ids=True)
    return None


def read_matrix(table: Table, layout: MatrixLayout, weight: Column | None = None) -> Contacts:
    """Any entry but zero is a contact."""
    rows, row_ids, neighbours = table.all_rows(), [], []
    meanings: dict[str, bool | None] = {}
    entries = 0
    lines, weights = [], []
    unknown: list[int] = []
    if layout.column_ids:
        next(rows)
    for person, (line, cells) in enumerate(rows):
        if layout.has_row_ids:
            row_ids.append(clean(cells.pop(0)))
        is_short = len(cells) < layout.people and not table.source.is_sheet and len(cells) not in (person, person + 1)
        if is_short or filled_width(cells) > layout.people:
            raise InputError(f"{table.name}, line {line}: {len(cells)} entries in a matrix of {layout.people} people.")
        meanings.update({cell: _is_contact(clean(cell)) for cell in set(cells).difference(meanings)})
        row = [meanings[cell] for cell in cells]
        for column, meaning in enumerate(row if None in row else ()):
            if meaning is not None or column == person:
                continue
            require_calculated(cells[column], f"{table.name}, line {line}")
            if weight is None and is_missing(clean(cells[column])):
                unknown.append(line)
            else:
                raise InputError(
                    f"{table.name}, line {line}: {shown(cells[column])} is not an entry of an adjacency matrix. "
                    "Write 0 for no contact, and a positive number for a contact."
                )
        neighbours.append(np.flatnonzero(np.array(row, bool)))
        entries += len(neighbours[-1])
        lines.append(line)
        if weight is not None:
            weights += [cells[column] if column != person else "1" for column in neighbours[-1].tolist()]
        if person % 256 == 0:
            require_network_size(layout.people, entries, table.name)
    ids = layout.column_ids or row_ids or numbered_ids(layout.people)
    if list(map(folded, ids)) == list(map(folded, row_ids)):
        ids = row_ids
    degrees = list(map(len, neighbours))
    owners = np.repeat(_row_people(ids, row_ids or ids, table.name), degrees)
    note = (
        f"{table.name} is read as an adjacency matrix of {layout.people:,} people, in which any entry but 0 is a "
        "contact. If it is a list of contacts, set network.columns."
    )
    notes = [*table.notes(), note]
    if unknown:
        notes.append(
            f"{table.name}: {counted(len(unknown), 'unknown entry', 'unknown entries')}, from line {unknown[0]}. "
            "Each counts as no contact, unless the other person's row has one."
        )
    is_numbered = not (layout.column_ids or row_ids)
    contacts = Contacts(table.name, ids, owners, np.concatenate(neighbours), notes=notes, is_numbered=is_numbered)

    def place(entry: int) -> str:
        return f"{table.name}, line {np.repeat(lines, degrees)[entry]}, under {shown(ids[contacts.second[entry]])}"

    values = {number_or_nan(clean(cell)) for cell, is_contact in meanings.items() if is_contact}
    weigh_by_entries(contacts, weight, lambda: parse_weights(weights, place), [value for value in values if value > 0])
    return contacts


def _row_people(ids: list[str], row_ids: list[str], name: str) -> list[int]:
    require_distinct(ids, name)
    require_distinct(row_ids, name)
    if unmatched := sorted(set(ids).symmetric_difference(row_ids)):
        raise InputError(
            f"{name} looks like an adjacency matrix, but {examples(unmatched)} has only a row or only a column. "
            "Give each person both, or set network.columns if it is a list of contacts."
        )
    position = {person: at for at, person in enumerate(ids)}
    return [position[person] for person in row_ids]


def _is_entry(cell: str) -> bool:
    return is_number(cell) or cell.lower() in _YES or cell.lower() in _NO or is_missing(cell) or cell == UNCALCULATED


def _is_contact(cell: str) -> bool | None:
    if cell.lower() in _YES | _NO:
        return cell.lower() in _YES
    if not is_number(cell):
        return None
    is_zero = not any(digit in "123456789" for digit in cell.lower().partition("e")[0])
    return None if cell.startswith(("-", "−")) and not is_zero else not is_zero


def _is_square_of_contacts(rows: list[list[str]], size: int) -> bool:
    """A short contact list of numbers can be square too, but is hardly ever symmetric or zero on the diagonal."""
    if not all(_is_entry(cell) for row in rows[:20] for cell in row):
        return False
    if size > WIDEST_CONTACT_LIST:
        return True
    square = [padded(row, size) for row in rows]
    is_symmetric = square == [list(column) for column in zip(*square, strict=True)]
    is_binary = all(cell in ("0", "1") for row in square for cell in row)
    return is_symmetric or is_binary or not any(_is_contact(row[at]) for at, row in enumerate(square[:size]))
