"""A matrix's or an age table's file as a sheet, without its title and footnotes."""

import re
from collections.abc import Callable, Sequence

from vaxtui.errors import InputError
from vaxtui.readers.populations.bands import is_band
from vaxtui.readers.tables.header import filled_width, padded
from vaxtui.readers.tables.sheet import Sheet
from vaxtui.readers.tables.table import Table
from vaxtui.scenario.sections import Column
from vaxtui.text.cells import clean, folded, is_missing, is_number, is_total, shown, words

_OPENS, _CLOSES = re.compile(r"[\[(]-?(\d*|inf)", re.IGNORECASE), re.compile(r" ?(\d*|inf)[)\]]", re.IGNORECASE)
_ALL = re.compile(r"all( ages| persons| people)?|both( sexes)?|t|persons|ensemble|zusammen|999|total \w+")
_MEMORY_A_CHARACTER = 60


def as_sheet(
    table: Table, key: str, named: Sequence[Column], is_data: Callable[[list[str]], bool]
) -> tuple[Sheet, list[Sequence[str]]]:
    """With the rows of its title. `key` is the setting with the file's path, and `named` the user's columns."""
    table.source.require_memory(_MEMORY_A_CHARACTER)
    cleaned = ((line, _rejoined([clean(cell) for cell in cells])) for line, cells in table.all_rows())
    rows, title = [(line, cells) for line, cells in cleaned if any(cells)], list(table.title)
    notes = list(table.title_notes)
    while len(rows) > 1 and not _has_data(rows[-1][1]) and sum(map(bool, rows[-1][1])) == 1:
        notes.append(f"skipped line {rows[-1][0]} as a footnote ({shown(max(rows.pop()[1]))}).")
    while len(rows) > 2 and _is_title(rows[0][1], rows[1][1]):
        title.append(rows[0][1])
        notes.append(f"skipped line {rows.pop(0)[0]} as a title ({shown(max(title[-1], key=len))}).")
    if not any(_has_data(cells) for _, cells in rows):
        raise InputError(f"{table.name} has no numbers.")
    width = max(filled_width(cells) for _, cells in rows)
    line, top = rows[0]
    below = [(line, cells) for line, cells in rows[1:] if cells != top or is_data_row(cells[-1:]) or width == 1]
    if len(top) == width - 1 and below and not is_number(top[-1]) and is_data_row(below[0][1]):
        top = ["", *top]  # R leaves out the corner.
    rows = [(line, padded(cells, width)) for line, cells in ((line, top), *below)]
    is_named = any(folded(name) in map(folded, rows[0][1]) for name in named if isinstance(name, str))
    header = rows.pop(0)[1] if is_named or not is_data(rows[0][1]) else [""] * width
    if not rows:
        raise InputError(f"{table.name} has headings, but no rows under them.")
    return Sheet(table.source, header, rows, f"{key}_columns", f"{key}_rows", notes), title


def is_data_row(cells: Sequence[str]) -> bool:
    """Whether it has a number, or NA beside the ages that the number would be of."""
    lacks_number = any(cell and is_missing(cell) for cell in cells) and sum(map(is_band, cells)) in (1, 2)
    return lacks_number or any(map(is_number, cells))


def means_all(cell: str) -> bool:
    """Whether it labels a sum over ages or sexes."""
    return is_total(cell) or _ALL.fullmatch(" ".join(words(cell))) is not None


def label_columns(sheet: Sheet, used: Sequence[int]) -> list[int]:
    """Those that could tell apart the rows of one age: text, or numbers that recur as years and codes do."""
    values = {at: set(sheet.column(at)) for at in range(len(sheet.header)) if at not in used}
    return [
        at
        for at, held in values.items()
        if len(held) > 1 and (2 * len(held) <= len(sheet.rows) or not any(map(is_number, held)))
    ]


def _is_title(cells: Sequence[str], below: Sequence[str]) -> bool:
    """Above a header, that is. A person's row may have a band and no number."""
    heads_people = sum(map(bool, cells)) >= sum(map(bool, below)) and sum(map(is_band, below)) in (1, 2)
    return not _has_data(cells) and not is_data_row(below) and not heads_people


def _has_data(cells: Sequence[str]) -> bool:
    return any(is_number(cell) or is_band(cell) for cell in cells)


def _rejoined(cells: list[str]) -> list[str]:
    """Without quotes, [0,5) falls into two cells."""
    joined: list[str] = []
    for cell in cells:
        if joined and _OPENS.fullmatch(joined[-1]) and _CLOSES.fullmatch(cell):
            joined[-1] += f",{cell}"
        else:
            joined.append(cell)
    return joined
