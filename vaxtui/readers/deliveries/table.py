"""A table of days or dates and doses, as health ministries publish them."""

import re
from collections.abc import Sequence

from vaxtui.base.limits import require_memory
from vaxtui.errors import InputError
from vaxtui.readers.deliveries import dose_column
from vaxtui.readers.deliveries.amounts import whole
from vaxtui.readers.deliveries.batches import Batches, make_batches
from vaxtui.readers.deliveries.days import day_column, day_number, is_day, names_only_days, read_days
from vaxtui.readers.deliveries.dose_column import KEY, Counts
from vaxtui.readers.deliveries.doses import Rows, read_doses
from vaxtui.readers.tables.archive import load
from vaxtui.readers.tables.code_pages import readings
from vaxtui.readers.tables.dates import is_date
from vaxtui.readers.tables.dialect import Row
from vaxtui.readers.tables.header import filled_width
from vaxtui.readers.tables.table import Table, read_table
from vaxtui.text.cells import (
    UNCALCULATED,
    counted,
    examples,
    is_number,
    is_total,
    shown,
    words,
)

_MEMORY_A_CHARACTER = 60


def read_delivery_table(
    path: str, columns: Sequence[str | int] | None = None, counts: str = "auto"
) -> tuple[Batches, tuple[str, ...]]:
    """The batches, and notes on how the table was read. `columns` and `counts` are the campaign's settings."""
    table = _open(path, columns or ())
    rows = table.clean_rows()
    notes = [*table.notes, *table.comment_notes()]
    _require_named_columns(table, rows)
    when = table.position(columns[0], KEY) if columns else day_column(table, rows)
    rows, totals = _set_aside_totals(table, rows, when, notes)
    if not rows:
        raise InputError(f"{table.name} has no deliveries. Give a row of day or date, and doses, for each.")
    dated = sorted(zip(read_days(table, rows, when, notes), rows, strict=True))
    days, rows = [day for day, _ in dated], [row for _, row in dated]
    numbers = _numbers(table, rows, when)
    if columns:
        positions = _named_doses(table, columns[1], when)
    else:
        positions = (dose_column.choose_dose_column(table.header, numbers, when, table.name),)
        day_name, dose_name = (shown(table.names[position]) for position in (when, *positions))
        notes.append(f"{table.name}: days are from column {day_name}, doses from {dose_name}.")
        if unused := [table.names[position] for position in numbers if position not in positions]:
            notes.append(f"{table.name}: the numbers in {examples(unused)} are not used.")
    batches = make_batches(*read_doses(Rows(table, rows, totals, days, when, numbers), positions, counts, notes), notes)
    return batches, tuple(dict.fromkeys(notes))


def _open(path: str, columns: Sequence[str | int]) -> Table:
    """Only headings depend on the encoding, so it is the first in which the named ones are there."""
    source, names = load(path), [column for column in columns if isinstance(column, str) and not column.isascii()]
    source = next((each for each in readings(source) if all(name in each.text for name in names)), source)
    require_memory(_MEMORY_A_CHARACTER * len(source.text), f"Reading {source.name}")
    table = read_table(source)
    if table.has_header and (any(map(is_date, table.first_row)) or day_number(table.first_row[0]) is not None):
        table = table.with_header(False)
    return table.naming(columns)


def _named_doses(table: Table, columns: str | int, when: int) -> tuple[int, ...]:
    positions = table.positions(columns, KEY)
    if when in positions:
        raise InputError(f"{KEY} names column {when + 1} of {table.name} twice. Give the days, and then the doses.")
    for position in positions:
        dose_column.require_single_doses(table.header[position], table.name)
    return positions


def _require_named_columns(table: Table, rows: Sequence[Row]) -> None:
    """In a file separated by commas, an unquoted 1,500 falls into two cells."""
    named = filled_width(table.header) or 2 + sum(not cell for cell in table.first_row[: table.width])
    for line, cells in rows:
        if table.dialect.separator in ", " and any(re.fullmatch(r"\d{3}", cell) for cell in cells[named:]):
            raise InputError(
                f"{table.name}, line {line}: there are more numbers than headings. Give every column a heading, "
                "and write doses without thousands separators or in quotes."
            )


def _set_aside_totals(table: Table, rows: Sequence[Row], when: int, notes: list[str]) -> tuple[list[Row], list[Row]]:
    """The deliveries, and the rows of sums. Footnotes go."""
    deliveries, totals = [], []
    days_in_parts = {cells[when] for _, cells in rows if not any(map(is_total, cells))}
    for line, cells in rows:
        has_day = is_day(cells[when])
        if any(map(is_total, cells)) and (not has_day or cells[when] in days_in_parts):
            totals.append((line, cells))
        elif has_day or UNCALCULATED in cells or any(map(is_number, cells)):
            deliveries.append((line, cells))
        else:
            notes.append(f"{table.name}: skipped line {line} ({shown(' '.join(cells).strip())}), which has no numbers.")
    if totals:
        notes.append(f"{table.name}: skipped {counted(len(totals), 'row')} of totals, from line {totals[0][0]}.")
    return deliveries, totals


def _numbers(table: Table, rows: Sequence[Row], when: int) -> Counts:
    """The columns that could be doses. One bad cell doesn't rule a column out, or another would take its place."""
    numbers = {}
    for position, name in enumerate(table.header):
        cells = [row[position] for _, row in rows]
        has_numbers = any(
            cell.isdigit() or cell == UNCALCULATED or (is_number(cell) and not is_date(cell)) for cell in cells
        )
        if position != when and not names_only_days(name) and (has_numbers or words(name) == ["doses"]):
            numbers[position] = [whole(cell) or 0 for cell in cells]
    return numbers
