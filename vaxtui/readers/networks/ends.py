"""Where in a row the people are, as `network.columns` says it: [2, 3], ["1+2", "3+4"] or [1, "2.."]."""

from collections.abc import Iterator
from dataclasses import dataclass

from vaxtui.errors import InputError
from vaxtui.readers.tables.dialect import Row
from vaxtui.readers.tables.names import as_column
from vaxtui.readers.tables.table import Table
from vaxtui.scenario.sections import Column
from vaxtui.text.cells import SPREADSHEET_ERRORS, clean, folded, is_missing, is_total

Columns = tuple[Column, Column]

KEY = "network.columns"
RANGE = ".."
_JOINT = "_"


@dataclass(frozen=True)
class Ends:
    """Positions from 0. Each person's id is in one column, or is made of several."""

    one: tuple[int, ...]
    other: tuple[int, ...]
    is_range: bool = False  # each of `other` holds a contact of its own
    is_open: bool = False  # and so does any cell after them

    @property
    def used(self) -> list[int]:
        return sorted({*self.one, *self.other})

    @property
    def is_joined(self) -> bool:
        return len(self.one) > 1

    def rows(self, table: Table) -> tuple[Iterator[Row], tuple[int, int]]:
        """A row for each contact, and the places of its two ids."""
        if self.is_range:
            return self._spread_rows(table), (-2, -1)
        if len(self.one) == len(self.other) == 1:
            return table.rows(), (self.one[0], self.other[0])
        return self._joined_rows(table), (-2, -1)

    def _joined_rows(self, table: Table) -> Iterator[Row]:
        for line, cells in table.rows():
            ids = (cells[0], "") if is_total(cells[0]) else (joined_id(cells, self.one), joined_id(cells, self.other))
            yield line, [*cells, *ids]

    def _spread_rows(self, table: Table) -> Iterator[Row]:
        for line, cells in table.rows(may_be_wider=self.is_open):
            one = joined_id(cells, self.one).removesuffix(":")
            listed = cells[self.other[0] : None if self.is_open else self.other[-1] + 1]
            # An open range leaves no column after it, and a hub's row is too long to copy for each contact.
            kept = cells[: self.other[0] if self.is_open else table.width]
            for other in [cell for cell in listed if not is_missing(cell.strip())] or [""]:
                yield line, [*kept, one, other]


def find_ends(table: Table, columns: Columns) -> Ends:
    one, other = table.positions(columns[0], KEY), columns[1]
    if isinstance(other, str) and RANGE in other and folded(other) not in map(folded, table.names):
        start, _, stop = other.partition(RANGE)
        first = table.position(as_column(start), KEY)
        last = table.position(as_column(stop), KEY) if stop else table.width - 1
        ends = Ends(one, tuple(range(first, last + 1)), is_range=True, is_open=not stop)
        if last < first or set(one).intersection(ends.other):
            raise InputError(f"{KEY}: a range runs from left to right, and leaves out the first person's column.")
        return ends
    ends = Ends(one, table.positions(other, KEY))
    if ends.one == ends.other:
        raise InputError(f"{KEY} names column {one[0] + 1} of {table.name} twice. Give two different columns.")
    if len(ends.one) != len(ends.other):
        raise InputError(f"{KEY}: both people need the same number of columns, such as [1+2,3+4].")
    return ends


def joined_id(cells: list[str], positions: tuple[int, ...]) -> str:
    """Household A's member 1 is A_1. With a part missing it is nobody."""
    parts = [clean(cells[position]) for position in positions]
    if broken := [part for part in parts if part in SPREADSHEET_ERRORS]:
        return broken[0]
    return "" if any(is_missing(part) or part == "-" for part in parts) else _JOINT.join(parts)
