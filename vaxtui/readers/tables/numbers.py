"""A column of numbers, with whichever decimal mark its country writes."""

import math
import re
from collections.abc import Callable, Collection, Sequence

import numpy as np
from numpy.typing import NDArray

from vaxtui.errors import InputError
from vaxtui.text.cells import clean, shown
from vaxtui.text.spelling import parse_number

_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_LAST_MARK = re.compile(r"([.,])\d+([eE][+-]?\d+)?\s*%?$")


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
            numbers[cell] = float(re.sub("[.,]", "." if mark in text else "", text))
    return np.fromiter(map(numbers.__getitem__, cells), float, len(cells))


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
    marks = set()
    for text in settled:
        if found := _LAST_MARK.search(text):
            groups_thousands = text.count(found[1]) > 1
            marks.add({".": ",", ",": "."}[found[1]] if groups_thousands else found[1])
    if marks:
        return marks.pop() if len(marks) == 1 else None
    used = {text[-4] for text in unsettled}
    if not any(map(number_or_nan, settled)):
        # All are written alike, so the other reading would only change their unit.
        return used.pop() if len(used) == 1 else None
    # No program writes 1.500 beside 250 for one and a half, but many write 1.125.
    return "." if used == {"."} and not any(text.endswith("0") for text in unsettled) else None
