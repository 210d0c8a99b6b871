"""Running totals: one for the whole table, or one for each product or region."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise

from vaxtui.errors import InputError
from vaxtui.text.cells import shown

KEY = "campaign.delivery_counts"
_LARGEST_CORRECTION = 0.1  # of the total so far
_NEGLIGIBLE = 0.01  # of the largest total
_FEW_FALLS = 0.1  # of the steps
_MOST_LABELS = 6

Step = tuple[int, int]  # two rows of one series, the earlier first


@dataclass(frozen=True)
class Column:
    """The doses as written, in the order of the days. None where a row gives none."""

    table: str
    lines: Sequence[int]
    days: Sequence[int]
    values: Sequence[int | None]
    labels: Mapping[str, Sequence[str]]  # by heading: the columns that could say which product or region a row is for

    @property
    def given(self) -> dict[int, int]:
        return {row: value for row, value in enumerate(self.values) if value is not None}


@dataclass(frozen=True)
class _Split:
    """The rows as series, each with at most one row a day."""

    headings: tuple[str, ...]
    steps: list[Step]
    falls: list[Step]


def could_be_running(column: Column, fewest_steps: int = 1) -> bool:
    """Whether it all but never falls: down the table, or within each product or region."""
    values = column.given
    rising = [split for split in _splits(column) if any(values[one] < values[other] for one, other in split.steps)]
    splits = [*rising, _as_one_series(column)]
    return any(len(split.steps) >= fewest_steps and _seldom_falls(split) for split in splits)


def rises(column: Column, notes: list[str]) -> list[int]:
    """Each row's own doses. A small fall is a correction, and comes out negative."""
    split, given = _running_split(column), column.given
    before = {later: given[earlier] for earlier, later in split.steps}
    within = f" for each {' and '.join(map(shown, split.headings))}" if split.headings else ""
    notes.append(f"{column.table}: the doses are a running total{within}, so each delivery is its rise, from 0.")
    if not split.headings and (rival := next((each for each in _splits(column) if _takes_turns(each)), None)):
        notes.append(
            f"{column.table}: the running total is taken to count every {shown(rival.headings[0])} together, "
            "as it rises from one to the next."
        )
    return [given[row] - before.get(row, 0) if row in given else 0 for row in range(len(column.values))]


def _running_split(column: Column) -> _Split:
    splits, whole_table = list(_splits(column)), _as_one_series(column)
    sound = [split for split in splits if not _large_falls(split, column)]
    best = min(sound, key=lambda split: len(split.falls), default=None)
    shared_day = next(
        (later for earlier, later in whole_table.steps if column.days[earlier] == column.days[later]), None
    )
    if shared_day is not None and not whole_table.falls:
        if best:
            raise InputError(
                f"{column.table}: the running total rises from row to row, so it could be one for the whole table, or "
                f"one for each {shown(best.headings[0])}. Keep one row a day, with the total of them all."
            )
        if len(set(column.days)) > 1:
            return whole_table
    if best:
        return best
    if not splits:
        raise InputError(
            f"{column.table}, line {column.lines[shared_day or 0]}: a second running total for one day, and no column "
            "says which product or region each is for. Add one, or keep one row a day with the total of them all."
        )
    closest = min(splits, key=lambda split: len(_large_falls(split, column)))
    earlier, later = _large_falls(closest, column)[0]
    otherwise = "" if _seldom_falls(closest) else f" If the rows are separate deliveries: --set {KEY}=new"
    raise InputError(
        f"{column.table}, line {column.lines[later]}: the running total falls from {column.values[earlier]:,} to "
        f"{column.values[later]:,}. Mend or empty the cell that is wrong.{otherwise}"
    )


def _splits(column: Column) -> Iterator[_Split]:
    """The simplest first."""
    given, labels = column.given, list(column.labels)[:_MOST_LABELS]
    days = {column.days[row] for row in given}
    for size in range(len(labels) + 1):
        for headings in combinations(labels, size):
            series = defaultdict(list)
            for row in given:
                series[tuple(column.labels[heading][row] for heading in headings)].append(row)
            steps = sorted(step for rows in series.values() for step in pairwise(rows))
            if any(column.days[earlier] == column.days[later] for earlier, later in steps):
                continue
            # Remarks would make a series of each row, which never falls.
            if headings and len(days) > 1 and 3 * len(steps) < len(given):
                continue
            if (
                headings
                and len(days) == len(given)
                and any(len(rows) < 2 or not all(key) for key, rows in series.items())
            ):
                continue
            yield _Split(headings, steps, _falls(steps, given))


def _as_one_series(column: Column) -> _Split:
    given = column.given
    steps = list(pairwise(given))
    return _Split((), steps, _falls(steps, given))


def _falls(steps: Sequence[Step], given: Mapping[int, int]) -> list[Step]:
    return [(earlier, later) for earlier, later in steps if given[later] < given[earlier]]


def _large_falls(split: _Split, column: Column) -> list[Step]:
    """Too large for a correction. A small region's may be, and still not matter."""
    given = column.given
    negligible = _NEGLIGIBLE * max(given.values(), default=0)
    return [
        (earlier, later)
        for earlier, later in split.falls
        if given[earlier] - given[later] > max(_LARGEST_CORRECTION * given[earlier], negligible)
    ]


def _seldom_falls(split: _Split) -> bool:
    return len(split.falls) <= _FEW_FALLS * len(split.steps)


def _takes_turns(split: _Split) -> bool:
    return bool(split.headings) and any(later > earlier + 1 for earlier, later in split.steps)
