"""A contact matrix with a row for each pair of bands."""

from collections.abc import Sequence
from itertools import combinations, product

import numpy as np
from numpy.typing import NDArray

from vaxtui.errors import InputError
from vaxtui.readers.populations.bands import MOST_BANDS, count_from_1, is_band
from vaxtui.readers.populations.opening import label_columns
from vaxtui.readers.tables.dialect import Row
from vaxtui.readers.tables.numbers import read_amounts
from vaxtui.readers.tables.series import distinct_rows, settle_rows
from vaxtui.readers.tables.sheet import Sheet, Way, only_or_own
from vaxtui.text.cells import any_of, counted, is_missing, is_number, is_total, shown, words

PERSON = any_of("contactor participant participants part respondent ego person individual from source")
CONTACT = any_of("contact contacts contactee cotactee contacted cnt alter to target")
_AMOUNT = any_of("contacts mean average median estimate value rate")
_ABOUT_AN_AMOUNT = any_of("n sd se std var variance error lower upper low high ci min max total sum sample size")


def pair_ways(sheet: Sheet) -> list[Way]:
    """The person's column, the contact's and their number's. None unless two run through the same bands repeatedly."""
    rows = [cells for _, cells in sheet.rows]
    if not 2 < len(sheet.header) < len(rows) + bool(any(sheet.header)):
        return []
    named = [set(words(name)) for name in sheet.header]
    values = [
        {cell for cell in set(each) if not is_missing(cell) and not is_total(cell)} for each in zip(*rows, strict=True)
    ]
    banded = [at for at, held in enumerate(values) if 1 < len(held) ** 2 <= 2 * len(rows) and all(map(is_band, held))]
    ways: list[Way] = []
    for one, other in (pair for pair in combinations(banded, 2) if values[pair[0]] == values[pair[1]]):
        usable = [at for at, held in enumerate(values) if at not in (one, other) and any(map(is_number, held))]
        usable = [at for at in usable if not count_from_1([cells[at] for cells in rows], first=(0, 1))]
        usable = [at for at in usable if len(values[at]) > 1] or usable
        own = [(at,) for at in usable if named[at] & _AMOUNT and not named[at] & _ABOUT_AN_AMOUNT]
        is_turned = not named[one] & PERSON and (
            named[other] & PERSON or (named[one] & CONTACT and not named[other] & CONTACT)
        )
        ends = [(other,), (one,)] if is_turned else [(one,), (other,)]
        ways += [(*ends, amount) for amount in only_or_own([(at,) for at in usable], own.__contains__)]
    return ways


def square_of_pairs(sheet: Sheet, way: Way) -> tuple[list[str], NDArray[np.float64]]:
    """The bands, and the contacts between them."""
    (person, *_), (contact, *_), amount = way
    sheet.rows = [row for row in sheet.rows if not is_total(row[1][person]) and not is_total(row[1][contact])]
    known = [row for row in sheet.rows if not is_missing(row[1][person]) and not is_missing(row[1][contact])]
    if len(known) < len(sheet.rows):
        sheet.notes.append(f"left out {counted(len(sheet.rows) - len(known), 'row')} of unknown age.")
    sheet.rows = known
    bands = list(dict.fromkeys(sheet.column(person) + sheet.column(contact)))
    if not 0 < len(bands) <= MOST_BANDS:
        raise InputError(f"{sheet.name} has {len(bands):,} bands of ages. A matrix has from 1 to {MOST_BANDS}.")
    if all(map(str.isdecimal, bands)):
        bands.sort(key=int)
    pairs = list(zip(sheet.column(person), sheet.column(contact), strict=True))
    labels = label_columns(sheet, [person, contact, *amount]) if len(set(pairs)) < len(pairs) else []
    amounts = read_entries(sheet, sheet.cells(amount)).sum(axis=1)
    if distinct_rows(sheet, pairs, labels) < len(pairs):
        raise InputError(
            f"{sheet.name} repeats pairs of bands, and no column tells those rows apart. Keep one of each."
        )
    sums: dict[tuple[str, str], float] = {}
    for row in settle_rows(sheet, pairs, np.nan_to_num(amounts).tolist(), labels, addable=()):
        sums[pairs[row]] = sums.get(pairs[row], 0) + amounts[row]
    for one, other in product(bands, repeat=2):
        if (one, other) not in sums:
            raise InputError(
                f"{sheet.name} has no row for {shown(one)} with {shown(other)}. Add it, with 0 or NA for unknown."
            )
    return bands, np.array([[sums[one, other] for other in bands] for one in bands])


def read_entries(sheet: Sheet, rows: Sequence[Row]) -> NDArray[np.float64]:
    """A matrix's numbers: NaN for NA, and all along a row that is empty."""
    are_unknown = [
        [is_missing(cell) and (bool(cell) or (len(row) > 1 and not any(row))) for cell in row] for _, row in rows
    ]
    known = [
        (line, ["0" if is_unknown else cell for cell, is_unknown in zip(row, flags, strict=True)])
        for (line, row), flags in zip(rows, are_unknown, strict=True)
    ]
    return np.where(are_unknown, np.nan, read_amounts(sheet, known, are_people=False))
