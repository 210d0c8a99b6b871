"""A contact matrix: square, with or without labels, or a row for each pair of bands."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations, pairwise, product

import numpy as np
from numpy.typing import NDArray

from vaxtui.errors import InputError
from vaxtui.readers.populations.amounts import read_amounts
from vaxtui.readers.populations.bands import Labelling, are_positions, is_band, read_bands
from vaxtui.readers.populations.sheet import Sheet, means_all, read_sheet, several_in_one
from vaxtui.text.cells import counted, examples, is_number, is_total, shown, words

_PERSON = frozenset({"contactor", "participant", "part", "respondent", "ego", "person", "individual", "from", "source"})
_CONTACT = frozenset({"contact", "contacts", "contactee", "cotactee", "contacted", "cnt", "alter", "to", "target"})
_AMOUNT = frozenset({"contacts", "mean", "value", "rate"})
_WIDEST_LIST = 12


@dataclass(frozen=True, eq=False)
class Matrix:
    name: str
    contacts: NDArray[np.float64]  # a row is the person; youngest first
    labelling: Labelling | None
    notes: tuple[str, ...]


def read_matrix(path: str) -> Matrix:
    sheet = read_sheet(path)
    first_row = int(not any(map(is_number, sheet.rows[0][1])))
    pairs = replace(sheet, rows=[row for row in sheet.rows if not any(map(is_total, row[1]))] or sheet.rows)
    ends = _pair_columns(pairs, first_row)
    return _from_pairs(pairs, *ends, first_row) if ends else _from_square(sheet)


def _pair_columns(sheet: Sheet, first_row: int) -> tuple[int, int] | None:
    """The person's column and the contact's, if two run through the same bands over and over."""
    top, rows = sheet.rows[0][1], len(sheet.rows) - first_row
    if not 2 < len(top) < rows or len(top) > _WIDEST_LIST:
        return None
    values = [set(sheet.column(at, first_row)) for at in range(len(top))]
    banded = [at for at, held in enumerate(values) if 1 < len(held) < rows - 1 and all(map(is_band, held))]
    pair = next(((one, other) for one, other in combinations(banded, 2) if values[one] == values[other]), None)
    if pair is None:
        return None
    one, other = (set(words(top[at])) for at in pair)
    is_turned = (other & _PERSON and not one & _PERSON) or (
        one & _CONTACT and not one & _PERSON and not other & _CONTACT
    )
    return (pair[1], pair[0]) if is_turned else pair


def _from_pairs(sheet: Sheet, person: int, contact: int, first_row: int) -> Matrix:
    top, rows = sheet.rows[0][1], sheet.rows[first_row:]
    names = [shown(name) if first_row and name else f"column {at}" for at, name in enumerate(top, 1)]
    others = [at for at in range(len(top)) if at not in (person, contact)]
    by_pair = {(cells[person], cells[contact]): (line, cells) for line, cells in rows}
    if len(by_pair) < len(rows):
        raise several_in_one(sheet, "matrices", others, first_row)
    labels = list(dict.fromkeys(sheet.column(person, first_row)))
    if all(map(str.isdecimal, labels)):
        labels.sort(key=int)
    for one, other in product(labels, repeat=2):
        if (one, other) not in by_pair:
            raise InputError(f"{sheet.name} has no row for {shown(one)} with {shown(other)}. Add it, with 0 for none.")
    amount = _amount_column(sheet, others, names, first_row)
    listed = [by_pair[one, other] for one, other in product(labels, repeat=2)]
    amounts, notes = read_amounts([(line, [cells[amount]]) for line, cells in listed], sheet.source, are_people=False)
    labelling = read_bands(labels, sheet.name)
    order = labelling.order if labelling else range(len(labels))
    reading = f"The person is read from {names[person]}, and the contact from {names[contact]}."
    contacts = amounts.reshape(len(labels), -1)[np.ix_(order, order)]
    return Matrix(sheet.name, contacts, labelling, (reading, *sheet.notes, *notes))


def _amount_column(sheet: Sheet, others: Sequence[int], names: Sequence[str], first_row: int) -> int:
    columns = {at: sheet.column(at, first_row) for at in others}
    usable = [at for at, cells in columns.items() if any(map(is_number, cells)) and not are_positions(cells)]
    usable = [at for at in usable if len(set(columns[at])) > 1] or usable
    chosen = [at for at in usable if _AMOUNT.intersection(words(names[at]))] or usable
    if len(chosen) != 1:
        listed = f", of {', '.join(names[at] for at in chosen)}" if chosen else ""
        raise InputError(
            f'{sheet.name}: can\'t tell which column has the contacts{listed}. Keep one, headed "contacts".'
        )
    return chosen[0]


def _from_square(sheet: Sheet) -> Matrix:
    first_row, first_column = _margins(sheet)
    top = sheet.rows[0][1]
    columns = [at for at in range(first_column, len(top)) if not (first_row and means_all(top[at]))]
    rows = [row for row in sheet.rows[first_row:] if not (first_column and means_all(row[1][first_column - 1]))]
    down = [cells[first_column - 1] for _, cells in rows] if first_column else []
    across = [top[at] for at in columns] if first_row else []
    if len(set(down)) < len(down):
        raise several_in_one(sheet, "matrices", range(first_column - 1), first_row)
    if len(rows) != len(columns) or not rows:
        is_stack = len(columns) > 3 and len(rows) > len(columns) and len(rows) % len(columns) == 0
        raise InputError(
            f"{sheet.name} is not square: it has {counted(len(rows), 'row')} and {counted(len(columns), 'column')} of "
            "numbers. A contact matrix has one of each for every band of ages, or three columns: the person's band, "
            f"the contact's, and how many.{' If it holds several countries or settings, keep one.' if is_stack else ''}"
        )
    entries = [(line, [cells[at] for at in columns]) for line, cells in rows]
    amounts, notes = read_amounts(entries, sheet.source, are_people=False)
    by_row, by_column = (read_bands(labels, sheet.name) if labels else None for labels in (down, across))
    if by_row and by_column and by_row.bands != by_column.bands:
        raise InputError(
            f"{sheet.name} has other bands down its side ({examples(down, 20)}) than along its top "
            f"({examples(across, 20)}). They must be the same."
        )
    labelling = by_row or by_column
    if labelling:
        amounts = amounts[np.ix_(labelling.order, (by_column or labelling).order)]
    reading = "A row is read as the person, and a column as the contact."
    return Matrix(sheet.name, amounts, labelling, (reading, *sheet.notes, *notes))


def _margins(sheet: Sheet) -> tuple[int, int]:
    """How many rows and columns hold labels. Where those are plain numbers, the table's shape tells."""
    top, side, height = sheet.rows[0][1], sheet.column(0), len(sheet.rows)
    if all(map(is_number, top + side)):
        if height == len(top):
            return (1, 1) if height > 4 and top == side and _rise(top[1:]) else (0, 0)
        return int(height == len(top) + 1 and _rise(top)), int(len(top) == height + 1 and _rise(side))
    has_corner = not is_number(top[0]) and not is_band(top[0])
    first_row = int(_is_text(top[1:] or top) or (has_corner and _rise(top[1:])))
    first_column = 0
    for at in range(len(top) - 1):
        if _is_text(sheet.column(at, first_row)):
            first_column = at + 1
    beside = sheet.column(first_column, first_row)
    if len(top) - first_column == height - first_row + 1 and _rise(beside) and not means_all(top[-1]):
        first_column += 1
    return first_row, first_column


def _is_text(cells: Sequence[str]) -> bool:
    return 2 * sum(bool(cell) and not is_number(cell) for cell in cells) > len(cells) or (
        _rise(cells[:-1]) and is_band(cells[-1]) and not is_number(cells[-1])
    )


def _rise(cells: Sequence[str]) -> bool:
    """Whether they are whole numbers that could be ages, each above the last."""
    whole = [cell.removesuffix(".0") for cell in cells]
    return bool(whole) and all(map(str.isdecimal, whole)) and all(int(a) < int(b) for a, b in pairwise(whole))
