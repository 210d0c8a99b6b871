"""A contact matrix: square, with or without labels, or a row for each pair of bands."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from vaxtui.errors import InputError
from vaxtui.readers.populations.bands import MOST_BANDS, Labelling, is_band, read_bands
from vaxtui.readers.populations.opening import as_sheet, is_data_row, means_all
from vaxtui.readers.populations.pairs import CONTACT, PERSON, pair_ways, read_entries, square_of_pairs
from vaxtui.readers.tables.archive import load
from vaxtui.readers.tables.series import which_rows
from vaxtui.readers.tables.sheet import Sheet
from vaxtui.readers.tables.table import read_table
from vaxtui.scenario.kinds import RowChoice
from vaxtui.scenario.sections import Column
from vaxtui.text.cells import any_of, counted, examples, folded, is_missing, is_number, words

_CAPTION_WORDS = any_of("age ages group groups band of the s in years")
_WIDEST = MOST_BANDS + 10  # with its labels and sums
_MOST_LINES = 200_000


@dataclass(frozen=True, eq=False)
class Matrix:
    name: str
    contacts: NDArray[np.float64]  # a row is the person; youngest first; NaN where the file has NA
    labelling: Labelling | None
    notes: tuple[str, ...]
    columns: tuple[Column, ...] = ()  # of one with a row for each pair, as the setting would name them
    is_order_assumed: bool = False  # its columns have no labels, and its rows aren't youngest first


def read_matrix(path: str, columns: Sequence[Column] | None = None, rows: RowChoice | None = None) -> Matrix:
    sheet, title = open_matrix(path, columns, rows)
    sheet.keep(rows)
    ways = [] if columns else pair_ways(sheet)
    if not columns and not ways:
        return _from_square(sheet, title)
    way = sheet.assign(("the person's age", "the contact's age", "the contacts"), columns, lambda _: ways)
    labels, contacts = square_of_pairs(sheet, way)
    labelling = read_bands(labels, sheet.name)
    order = labelling.order if labelling else range(len(labels))
    person, contact, amount = map(sheet.title, way)
    read = f"The person is read from {person}, the contact from {contact}, and their number from {amount}{sheet.where}."
    return Matrix(sheet.name, contacts[np.ix_(order, order)], labelling, (read, *sheet.notes), sheet.taken)


def open_matrix(
    path: str, columns: Sequence[Column] | None = None, rows: RowChoice | None = None
) -> tuple[Sheet, list[Sequence[str]]]:
    """With the rows of its title."""
    table = read_table(load(path))
    if table.width > 2 * _WIDEST or (not rows and table.source.line_ends > _MOST_LINES):
        raise InputError(
            f"{table.name} is too large for one contact matrix, which has at most {MOST_BANDS} bands of ages. "
            f"If it holds several, choose one with network.matrix_rows. It starts with {examples(table.first_row)}."
        )
    return as_sheet(table, "network.matrix", [*(columns or ()), *(rows or ())], is_data_row)


def _from_square(sheet: Sheet, title: Sequence[Sequence[str]]) -> Matrix:
    whole = [(0, sheet.header), *sheet.rows] if any(sheet.header) else sheet.rows
    used = [at for at in range(len(sheet.header)) if any(cells[at] for _, cells in whole)]
    grid = replace(sheet, rows=[(line, [cells[at] for at in used]) for line, cells in whole])
    first_row, first_column = _margins(grid)
    top = grid.rows[0][1]
    columns = [at for at in range(first_column, len(top)) if not (first_row and _is_no_band(top[at], sheet))]
    rows = [row for row in grid.rows[first_row:] if not (first_column and _is_no_band(row[1][first_column - 1], sheet))]
    down = [cells[first_column - 1] for _, cells in rows] if first_column else []
    across = [top[at] for at in columns] if first_row else []
    for at in range(first_column - 1) if len(set(down)) < len(down) else ():
        if len(values := {cells[at]: cells[first_column] for _, cells in rows[::-1]}) > 1:
            doubt = "there seem to be several countries, years or settings"
            raise which_rows(sheet, used[at], doubt, dict(reversed(values.items())), adds=False)
    _require_square(len(rows), len(columns), sheet.name)
    contacts = read_entries(sheet, [(line, [cells[at] for at in columns]) for line, cells in rows])
    by_row, by_column = (read_bands(labels, sheet.name) if labels else None for labels in (down, across))
    if by_row and by_column and by_row.bands != by_column.bands:
        raise InputError(
            f"{sheet.name} has other bands down its side ({examples(down, 20)}) than along its top "
            f"({examples(across, 20)}). They must be the same."
        )
    labelling = by_row or by_column
    if labelling:
        contacts = contacts[np.ix_(labelling.order, (by_column or labelling).order)]
    is_assumed = bool(labelling and not (by_row and by_column) and list(labelling.order) != sorted(labelling.order))
    if is_assumed:
        sheet.notes.append("only one side has labels, so its columns are taken to be in the order of its rows.")
    read = "A row is read as the person, and a column as the contact."
    if first_row and _has_person_on_top(title, top[:first_column], [cells[: first_column - 1] for _, cells in rows]):
        contacts, read = contacts.T, "As its headings say, a column is read as the person, and a row as the contact."
    return Matrix(sheet.name, contacts, labelling, (read, *dict.fromkeys(sheet.notes)), is_order_assumed=is_assumed)


def _is_no_band(label: str, sheet: Sheet) -> bool:
    """Whether it heads sums, or people of unknown age."""
    if is_unknown := (bool(label) and is_missing(label)) or folded(label) == "unknown":
        sheet.notes.append(f"left out the contacts of unknown age ({examples([label])}).")
    return is_unknown or means_all(label)


def _require_square(rows: int, columns: int, name: str) -> None:
    if rows == columns > MOST_BANDS or rows > MOST_BANDS**2:
        raise InputError(f"{name} is too large for a contact matrix, which has at most {MOST_BANDS} bands of ages.")
    if rows != columns or not rows:
        is_stack = 3 < columns < rows and rows % columns == 0
        raise InputError(
            f"{name} is not square: it has {counted(rows, 'row')} and {counted(columns, 'column')} of "
            "numbers. A contact matrix has one of each for every band of ages, or three columns: the person's band, "
            f"the contact's, and how many.{' If it holds several countries or settings, keep one.' if is_stack else ''}"
        )


def _has_person_on_top(title: Sequence[Sequence[str]], corner: Sequence[str], side: Sequence[Sequence[str]]) -> bool:
    """By captions such as "age of participant" above the columns, or "age of contact" beside the rows."""

    def roles(cells: Sequence[str]) -> set[str]:
        named = [set(words(cell)) for cell in cells]
        return {word for each in named if len(role := each - _CAPTION_WORDS) == 1 < len(each) for word in role}

    beside, _, along = " ".join(corner).replace("/", "\\").partition("\\")
    above = roles([f"age {along}", *(cell for row in title[-1:] for cell in row)])
    left = roles([f"age {beside}" if along else beside, *(cell for row in side for cell in row)])
    return bool(above & PERSON or left & CONTACT) and not (above & CONTACT or left & PERSON)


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
        if _is_text(sheet.column(at)[first_row:]):
            first_column = at + 1
    beside = sheet.column(first_column)[first_row:]
    if len(top) - first_column == height - first_row + 1 and _rise(beside) and not means_all(top[-1]):
        first_column += 1
    return first_row, first_column


def _is_text(cells: Sequence[str]) -> bool:
    return 2 * sum(not is_missing(cell) and not is_number(cell) for cell in cells) > len(cells) or (
        _rise(cells[:-1]) and is_band(cells[-1]) and not is_number(cells[-1])
    )


def _rise(cells: Sequence[str]) -> bool:
    """Whether they are whole numbers that could be ages, each above the last."""
    whole = [cell.removesuffix(".0") for cell in cells]
    return bool(whole) and all(map(str.isdecimal, whole)) and all(int(a) < int(b) for a, b in pairwise(whole))
