"""The numbers of one table, which shares one way of writing them."""

import math
import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from vaxtui.errors import InputError
from vaxtui.readers.tables.dialect import Row
from vaxtui.readers.tables.sheet import Sheet
from vaxtui.text.cells import is_number, shown
from vaxtui.text.spelling import parse_number

_EITHER_WAY = re.compile(r"[1-9]\d{0,2}([.,])\d{3}%?")
_GROUPED_TWICE = re.compile(r"\d{1,3}([.,])\d{3}(\1\d{3})+")
_LAST_MARK = re.compile(r".*([.,])[^.,]*")
_EXPONENT = re.compile(r"\d+([.,]\d+)?e[+-]?\d+", re.IGNORECASE)
_LARGEST = 1e100  # so that no sum or product overflows
_OTHER_MARK = {".": ",", ",": "."}


def read_amounts(sheet: Sheet, rows: Sequence[Row], *, are_people: bool) -> NDArray[np.float64]:
    """The cells as numbers of 0 or more, and a note if nothing settled whether 1.500 is 1.5 or 1500."""
    source, cells = sheet.source, dict.fromkeys(cell for _, row in rows for cell in row)
    doubtful = next(filter(_EITHER_WAY.fullmatch, cells), None)
    marks = {mark for cell in cells if (mark := _decimal_mark(cell))}
    if doubtful and len(marks) > 1:
        raise InputError(
            f"{source.name} has both decimal points and decimal commas, so {shown(doubtful)} could be read in two "
            "ways. Write all its numbers in one."
        )
    if doubtful and not marks:
        mark = doubtful.rstrip("%")[-4]
        is_grouping = are_people and "%" not in doubtful and not (source.is_sheet and mark == ".")
        marks = {_OTHER_MARK[mark] if is_grouping else mark}
        if are_people and not source.is_sheet:
            sheet.notes.append(f"{shown(doubtful)} is read as {_amount(doubtful, *marks):g}.")
    decimal = next(iter(marks), ".")
    amounts = np.array([[_amount(cell, decimal) for cell in row] for _, row in rows])
    for at, column in np.argwhere(~((amounts >= 0) & (amounts <= _LARGEST)))[:1]:
        line, cell = rows[at][0], rows[at][1][column]
        problem = "is too large" if amounts[at, column] > _LARGEST else "is not a number of 0 or more"
        said = f"{shown(cell)} {problem}" if cell else "a number is missing"
        raise InputError(f"{source.name}, line {line}: {said}. Mend the cell.")
    return amounts


def _decimal_mark(cell: str) -> str | None:
    """The one that this cell shows the table to have."""
    if not is_number(cell) or _EITHER_WAY.fullmatch(cell):
        return None
    if grouped := _GROUPED_TWICE.fullmatch(cell):
        return _OTHER_MARK[grouped[1]]
    return last[1] if (last := _LAST_MARK.fullmatch(cell)) else None


def _amount(cell: str, decimal: str) -> float:
    if _EXPONENT.fullmatch(cell):  # Modelled matrices have entries as small as 1e-120.
        return float(cell.replace(",", "."))
    if _EITHER_WAY.fullmatch(cell):
        cell = cell.replace(_OTHER_MARK[decimal], "").replace(",", ".")
    try:
        return parse_number(cell)
    except ValueError:
        return math.nan
