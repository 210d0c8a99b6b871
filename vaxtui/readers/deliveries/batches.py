"""From each row's doses to one batch a day."""

from collections import defaultdict
from collections.abc import Sequence

from vaxtui.errors import InputError
from vaxtui.readers.deliveries.running_totals import Column
from vaxtui.text.cells import counted, shown

Batches = tuple[tuple[int, int], ...]  # (day, doses), in the order of the days

_NEARLY = 0.01
_MOST_DAYS = 0.9


def make_batches(column: Column, doses: Sequence[int], notes: list[str]) -> Batches:
    """A day's rows are added up. Where more went back than came, it comes off the latest earlier deliveries."""
    by_day: defaultdict[int, list[int]] = defaultdict(list)
    for row, day in enumerate(column.days):
        by_day[day].append(row)
    if shared := [rows for rows in by_day.values() if len(rows) > 1 and any(doses[row] for row in rows)]:
        _refuse_sums_beside_parts(column, shared)
        notes.append(f"{column.table}: rows of the same day are added up, on {counted(len(shared), 'day')}.")
    batches: dict[int, int] = {}
    for day, rows in by_day.items():
        owed = -(net := sum(doses[row] for row in rows))
        batches[day] = max(net, 0)
        for earlier in reversed(batches):
            if owed <= 0:
                break
            taken = min(owed, batches[earlier])
            batches[earlier] -= taken
            owed -= taken
        if owed > 0:
            line = next(column.lines[row] for row in rows if doses[row] < 0)
            raise InputError(f"{column.table}, line {line}: {owed:,} more doses go back than had come. Mend the row.")
    if returns := [row for row, count in enumerate(doses) if count < 0]:
        notes.append(
            f"{column.table}: {counted(-sum(doses[row] for row in returns), 'dose')} went back in "
            f"{counted(len(returns), 'row')}, from line {min(column.lines[row] for row in returns)}. They come off "
            "that day's deliveries, and then off the latest earlier ones."
        )
    return tuple(batches.items())


def _refuse_sums_beside_parts(column: Column, days: Sequence[Sequence[int]]) -> None:
    values = [value or 0 for value in column.values]
    mend = "as a country's is of its regions. Keep only the sums, or only their parts."
    if len(days) < 2:
        return
    if all(len(rows) > 2 and 2 * max(values[row] for row in rows) == sum(values[row] for row in rows) for rows in days):
        raise InputError(f"{column.table}: on each day one row is the sum of the others, {mend}")
    for heading, labels in column.labels.items():
        sums: defaultdict[str, int] = defaultdict(int)
        for rows in days:
            by_label: defaultdict[str, int] = defaultdict(int)
            for row in rows:
                by_label[labels[row]] += values[row]
            total = sum(by_label.values())
            for label, value in by_label.items():
                if len(by_label) > 2 and abs(total - 2 * value) <= _NEARLY * value:
                    sums[label] += 1
        for label, count in sums.items():
            if count >= _MOST_DAYS * len(days):
                raise InputError(
                    f"{column.table}: in {shown(heading)}, {shown(label)} is the sum of the others, {mend}"
                )
