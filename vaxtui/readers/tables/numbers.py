"""The numbers of a column or a table, with whichever decimal mark its country writes."""

import math
import re
from collections.abc import Callable, Collection, Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from vaxtui.errors import InputError
from vaxtui.readers.tables.dialect import Row
from vaxtui.readers.tables.sheet import Sheet
from vaxtui.text.cells import clean, is_number, shown
from vaxtui.text.spelling import parse_number

_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_LAST_MARK = re.compile(r"([.,])\d+([eE][+-]?\d+)?\s*%?$")
_OTHER_MARK = {".": ",", ",": "."}
LARGEST = 1e100  # so that no sum or product overflows


def parse_numbers(cells: Sequence[str], place: Callable[[int], str]) -> NDArray[np.float64]:
    """The number in each cell, or NaN. One such as 0,5 settles whether 1,500 has decimals. `place` names a cell."""
    numbers = dict.fromkeys(cells, math.nan)
    unsettled = {}
    for cell in numbers:
        if _EITHER.fullmatch(text := clean(cell)):
            unsettled[cell] = text
        else:
            numbers[cell] = number_or_nan(text)
    if unsettled:
        settled = [clean(cell) for cell, number in numbers.items() if not math.isnan(number)]
        mark = _decimal_mark(settled, unsettled.values())
        if mark is None:
            cell, text = next(iter(unsettled.items()))
            raise InputError(
                f"{place(cells.index(cell))}: {shown(text)} could be {re.sub('[.,]', '', text)} or "
                f"{float(text.replace(',', '.')):g}, and no other number settles it. Write it as one of those."
            )
        for cell, text in unsettled.items():
            numbers[cell] = float(_pointed(text, mark))
    return np.fromiter(map(numbers.__getitem__, cells), float, len(cells))


def read_amounts(sheet: Sheet, rows: Sequence[Row], *, are_people: bool) -> NDArray[np.float64]:
    """The cells as numbers of 0 or more, and a note if nothing settled whether 1.500 is 1.5 or 1500."""
    source, cells = sheet.source, dict.fromkeys(cell for _, row in rows for cell in row)
    unsettled = [cell for cell in cells if _EITHER.fullmatch(cell.removesuffix("%"))]
    doubtful, marks = next(iter(unsettled), None), _decimal_marks(filter(is_number, cells.keys() - unsettled))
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
            sheet.notes.append(f"{shown(doubtful)} is read as {number_or_nan(_pointed(doubtful, *marks)):g}.")
    pointed = {cell: _pointed(cell, *marks) for cell in unsettled}
    amounts = np.array([[number_or_nan(pointed.get(cell, cell)) for cell in row] for _, row in rows])
    for at, column in np.argwhere(~((amounts >= 0) & (amounts <= LARGEST)))[:1]:
        line, cell = rows[at][0], rows[at][1][column]
        problem = "is too large" if amounts[at, column] > LARGEST else "is not a number of 0 or more"
        said = f"{shown(cell)} {problem}" if cell else "a number is missing"
        raise InputError(f"{source.name}, line {line}: {said}. Mend the cell.")
    return amounts


def number_or_nan(text: str) -> float:
    """Of one cell on its own, so 1,500 is 1.5: enough to tell numbers, zeros and signs."""
    try:
        number = float(pointed) if _PLAIN.fullmatch(pointed := text.replace(",", ".")) else parse_number(text)
    except ValueError:
        return math.nan
    return number if math.isfinite(number) else math.nan


def whole(text: str) -> int | None:
    """As in accounts, (5) is -5. A sum's rounding error, as in 7.000000000000001, is no fraction."""
    try:
        number = parse_number(re.sub(r"^\((.+)\)$", r"-\1", text), whole=True)
    except ValueError:
        return None
    is_whole = math.isclose(number, round(number), rel_tol=1e-12, abs_tol=1e-9)
    return round(number) if is_whole and "%" not in text else None


def _decimal_mark(settled: Sequence[str], unsettled: Collection[str]) -> str | None:
    if marks := _decimal_marks(settled):
        return marks.pop() if len(marks) == 1 else None
    used = {text[-4] for text in unsettled}
    if not any(map(number_or_nan, settled)):
        # All are written alike, so the other reading would only change their unit.
        return used.pop() if len(used) == 1 else None
    # No program writes 1.500 beside 250 for one and a half, but many write 1.125.
    return "." if used == {"."} and not any(text.endswith("0") for text in unsettled) else None


def _decimal_marks(numbers: Iterable[str]) -> set[str]:
    """Those that the numbers show. A mark that comes twice in one groups its thousands."""
    last = ((text, found[1]) for text in numbers if (found := _LAST_MARK.search(text)))
    return {_OTHER_MARK[mark] if text.count(mark) > 1 else mark for text, mark in last}


def _pointed(text: str, decimal_mark: str) -> str:
    return text.replace(_OTHER_MARK[decimal_mark], "").replace(",", ".")
