"""A matrix's or an age table's file as rows of cells."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from vaxtui.errors import InputError
from vaxtui.readers.populations.bands import is_band
from vaxtui.readers.tables import archive
from vaxtui.readers.tables.dialect import Row
from vaxtui.readers.tables.header import filled_width
from vaxtui.readers.tables.source import Source
from vaxtui.readers.tables.table import read_table
from vaxtui.text.cells import clean, examples, is_number, is_total, shown, words

_OPENS, _CLOSES = re.compile(r"\[\d+"), re.compile(r"(\d+|inf)[)\]]", re.IGNORECASE)


@dataclass(frozen=True)
class Sheet:
    """Without its title, footnotes and empty columns. A header is among the rows, and may be a cell short."""

    source: Source
    rows: Sequence[Row]
    notes: tuple[str, ...]

    @property
    def name(self) -> str:
        return self.source.name

    def column(self, position: int, first_row: int = 0) -> list[str]:
        return [cells[position] for _, cells in self.rows[first_row:]]


def read_sheet(path: str) -> Sheet:
    table = read_table(archive.load(path))
    cleaned = ((line, _rejoined([clean(cell) for cell in cells])) for line, cells in table.all_rows())
    rows = [(line, cells) for line, cells in cleaned if any(cells)]
    notes = [note.replace(f"{table.name}: skipped", "Skipped") for note in table.notes]
    while rows and not any(map(is_number, rows[-1][1])) and sum(map(bool, rows[-1][1])) == 1 < len(rows):
        notes.append(f"Skipped line {rows[-1][0]} as a footnote ({shown(max(rows.pop()[1]))}).")
    while len(rows) > 2 and not _has_data(rows[0][1]) and not any(map(is_number, rows[1][1])):
        notes.append(f"Skipped line {rows[0][0]} as a title ({shown(max(rows.pop(0)[1], key=len))}).")
    if not any(is_number(cell) for _, cells in rows for cell in cells):
        raise InputError(f"{table.name} has no numbers.")
    width = max(filled_width(cells) for _, cells in rows)
    (line, top), below = (
        rows[0],
        [(line, cells) for line, cells in rows[1:] if cells != rows[0][1] or is_number(cells[-1])],
    )
    if len(top) == width - 1 and below and not is_number(top[-1]) and is_number(below[0][1][-1]):
        top = ["", *top]  # R leaves out the corner.
    padded = [(line, (cells + [""] * width)[:width]) for line, cells in ((line, top), *below)]
    used = [at for at in range(width) if any(cells[at] for _, cells in padded)]
    return Sheet(table.source, [(line, [cells[at] for at in used]) for line, cells in padded], tuple(notes))


def means_all(cell: str) -> bool:
    """Whether it labels a sum over ages or sexes."""
    return is_total(cell) or words(cell) in (["all"], ["all", "ages"], ["both"], ["both", "sexes"], ["t"], ["persons"])


def several_in_one(sheet: Sheet, what: str, columns: Sequence[int], first_row: int) -> InputError:
    """For a table in which ages repeat: it names the column that tells its parts apart."""
    values = {at: list(dict.fromkeys(sheet.column(at, first_row))) for at in columns}
    parting = [at for at in columns if 1 < len(values[at]) <= (len(sheet.rows) - first_row) / 2]
    found = "; ".join(
        f"{shown(sheet.rows[0][1][at]) if first_row else f'column {at + 1}'} has {examples(values[at], 3)}"
        for at in parting[:3]
    )
    return InputError(
        f"{sheet.name} seems to hold the {what} of several countries, years or settings, as its ages repeat"
        f"{f' ({found})' if found else ''}. Keep the rows of one."
    )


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
