"""The doses of each row of a delivery table, as they stand or as the rise of a running total."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from vaxtui.errors import InputError
from vaxtui.readers.deliveries import dose_column, running_totals
from vaxtui.readers.deliveries.amounts import MOST_DOSES, NOTHING, whole
from vaxtui.readers.deliveries.dose_column import Counts
from vaxtui.readers.deliveries.running_totals import Column, could_be_running, rises
from vaxtui.readers.tables.dates import is_date
from vaxtui.readers.tables.dialect import Row
from vaxtui.readers.tables.table import Table
from vaxtui.text.cells import (
    counted,
    folded,
    is_missing,
    is_number,
    require_calculated,
    shown,
)

_POINTED = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")
_IF_RUNNING = f"--set {running_totals.KEY}=cumulative"


class Rows(NamedTuple):
    """A table's deliveries, in the order of their days."""

    table: Table
    rows: Sequence[Row]
    totals: Sequence[Row]  # its rows of sums
    days: Sequence[int]
    when: int  # the column of days
    numbers: Counts


def read_doses(found: Rows, positions: Sequence[int], counts: str, notes: list[str]) -> tuple[Column, list[int]]:
    """The last of these columns as written, and each row's doses in all of them."""
    table, rows, totals, days, when, numbers = found
    lines, labels = [line for line, _ in rows], _labels(table, rows, [when, *positions], numbers)
    parts = []
    for position in positions:
        _refuse_split_thousands(table, rows, position)
        is_marked = dose_column.is_cumulative(position, table.header, numbers)
        is_running = is_marked if counts == "auto" else counts == "cumulative"
        column = Column(table.name, lines, days, _values(table, rows, position, is_running, notes), labels)
        if is_running:
            parts.append(rises(column, notes))
            continue
        if counts == "auto" and not dose_column.is_accumulated(position, numbers):
            is_sum = position in numbers and dose_column.sums_the_others(position, list(numbers), numbers)
            _doubt_running_total(table, column, position, totals, notes, is_sum=is_sum)
        parts.append([value or 0 for value in column.values])
        _check_against_total(table, totals, position, sum(parts[-1]), notes)
    return column, list(map(sum, zip(*parts, strict=True)))


def _refuse_split_thousands(table: Table, rows: Sequence[Row], column: int) -> None:
    """The 500 of an unquoted 1,500 can also hide in the next column, if that is one of remarks."""
    if table.dialect.separator != "," or table.source.is_sheet or column + 1 == table.width:
        return
    following = [cells[column + 1] for _, cells in rows]
    numbers = list(filter(is_number, following))
    if len(numbers) == len(following) or any(len(number) != 3 for number in numbers):
        return
    for line, cells in rows:
        if re.fullmatch(r"[1-9]\d{0,2},\d{3}", joined := ",".join(cells[column : column + 2])):
            raise InputError(
                f"{table.name}, line {line}: {joined} could be one number or two cells. Write doses without thousands "
                f"separators, or remove the column {shown(table.names[column + 1])}."
            )


def _labels(table: Table, rows: Sequence[Row], used: Sequence[int], numbers: Counts) -> dict[str, list[str]]:
    """The columns of text or codes that tell some rows from others."""
    labels = {}
    for position, name in enumerate(table.names):
        cells = [folded(row[position]) for _, row in rows]
        is_label = position not in numbers or dose_column.names_code(name) or any(map(str.isalpha, cells))
        if position not in used and is_label and len(set(cells)) > 1 and not all(map(is_date, cells[:20])):
            labels[name] = cells
    return labels


def _values(table: Table, rows: Sequence[Row], position: int, is_running: bool, notes: list[str]) -> list[int | None]:
    values = []
    for line, cells in rows:
        require_calculated(cell := cells[position], f"{table.name}, line {line}")
        values.append(count := whole(cell))
        # A running total makes up for a gap on its next day. Separate deliveries don't.
        if cell in NOTHING or (is_running and is_missing(cell)):
            continue
        # In a sheet, 1.234 is a fraction and never a thousand.
        if count is None or abs(count) > MOST_DOSES or (table.source.is_sheet and _POINTED.fullmatch(cell)):
            raise InputError(
                f"{table.name}, line {line}: {shown(cell)} is not a number of doses. "
                f"Write a whole number up to {MOST_DOSES:,}, or leave the cell empty for none."
            )
    empty = [line for line, cells in rows if is_missing(cells[position])]
    if len(empty) == len(rows):
        raise InputError(f"{table.name}: column {shown(table.names[position])} is empty. Fill it in.")
    if empty:
        notes.append(f"{table.name}: no doses are given in {counted(len(empty), 'row')}, from line {min(empty)}.")
    if pointed := next((cells[position] for _, cells in rows if _POINTED.fullmatch(cells[position])), None):
        notes.append(f"{table.name}: {pointed} is read as {pointed.replace('.', '')} doses.")
    return values


def _doubt_running_total(
    table: Table, column: Column, position: int, totals: Sequence[Row], notes: list[str], *, is_sum: bool
) -> None:
    """Where nothing says that the doses are a running total, but they look like one: ask, or at least say so."""
    given, heading = list(column.given.values()), table.header[position]
    line, stated = _stated_total(totals, position)
    if stated == sum(given) or not could_be_running(column):
        return
    choice = f"Say which: {_IF_RUNNING} or --set {running_totals.KEY}=new"
    if given[0] < given[-1] == stated:
        raise InputError(
            f"{table.name}, line {line}: the total equals the last row, so the doses could be a running total, or "
            f"else the total is wrong. {choice}"
        )
    # The sum of other columns is called a total anyway, so it takes more to doubt it.
    rises_often = len(set(given)) > 2 and could_be_running(column, fewest_steps=2)
    if dose_column.names_total(heading) and (rises_often or not is_sum):
        raise InputError(
            f"{table.name}: {shown(heading)} keeps rising, so it could be each day's doses or their running total. "
            f"{choice}"
        )
    if len(set(given)) > 1 and could_be_running(column, fewest_steps=2):
        notes.append(
            f"{table.name}: the doses keep rising, and are read as separate deliveries. "
            f"If they are a running total: {_IF_RUNNING}"
        )


def _check_against_total(table: Table, totals: Sequence[Row], position: int, doses: int, notes: list[str]) -> None:
    line, stated = _stated_total(totals, position)
    if stated not in (None, doses):
        notes.append(f"{table.name}: the rows add up to {doses:,} doses, but line {line} says {stated:,}.")


def _stated_total(totals: Sequence[Row], position: int) -> tuple[int, int | None]:
    return (totals[-1][0], whole(totals[-1][1][position])) if totals else (0, None)
