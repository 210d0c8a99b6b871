"""The doses of each row of a delivery table, as they stand or as the rise of a running total."""

import re
from collections.abc import Sequence

from vaxtui.errors import InputError
from vaxtui.readers.deliveries.dose_column import names_total
from vaxtui.readers.deliveries.running_totals import KEY, Doses, could_be_running
from vaxtui.readers.tables.dialect import Row
from vaxtui.readers.tables.numbers import whole
from vaxtui.readers.tables.sheet import Sheet
from vaxtui.text.cells import counted, is_missing, is_number, require_calculated, shown

Batches = tuple[tuple[int, int], ...]  # (day, doses), in the order of the days

MOST_DOSES = 10**9
_NOTHING = frozenset({"", "-", "–", "—"})
_POINTED = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")
# Separate deliveries may grow for a while, but hardly so many times with next to no fall.
_MOST_RISES = 30


def read_values(sheet: Sheet, position: int, *, is_running: bool) -> list[int | None]:
    values = []
    for line, cells in sheet.rows:
        require_calculated(cell := cells[position], f"{sheet.name}, line {line}")
        values.append(count := whole(cell))
        # A running total makes up for a gap on its next day. Separate deliveries don't.
        if cell in _NOTHING or (is_running and is_missing(cell)):
            continue
        # In a sheet, 1.234 is a fraction and never a thousand.
        if count is None or abs(count) > MOST_DOSES or (sheet.source.is_sheet and _POINTED.fullmatch(cell)):
            raise InputError(
                f"{sheet.name}, line {line}: {shown(cell)} is not a number of doses. "
                f"Write a whole number up to {MOST_DOSES:,}, or leave the cell empty for none."
            )
    empty = [line for line, cells in sheet.rows if is_missing(cells[position])]
    if len(empty) == len(values):
        raise InputError(f"{sheet.name}: column {shown(sheet.names[position])} is empty. Fill it in.")
    if empty:
        sheet.notes.append(f"no doses are given in {counted(len(empty), 'row')}, from line {min(empty)}.")
    if pointed := next(filter(_POINTED.fullmatch, sheet.column(position)), None):
        sheet.notes.append(f"{pointed} is read as {pointed.replace('.', '')} doses.")
    return values


def refuse_split_thousands(sheet: Sheet, position: int) -> None:
    """The 500 of an unquoted 1,500 can hide in the next column, if that is one of remarks."""
    following = sheet.column(position + 1) if position + 1 < len(sheet.header) else []
    numbers = list(filter(is_number, following))
    if len(numbers) == len(following) or any(len(number) != 3 for number in numbers):
        return
    for line, cells in sheet.rows:
        if re.fullmatch(r"[1-9]\d{0,2},\d{3}", joined := ",".join(cells[position : position + 2])):
            raise InputError(
                f"{sheet.name}, line {line}: {joined} could be one number or two cells. Write doses without thousands "
                f"separators, or remove the column {shown(sheet.names[position + 1])}."
            )


def doubt_running_total(doses: Doses, position: int, total: Row | None, *, is_sum: bool) -> None:
    """Where nothing says that the doses are a running total, but they look like one: ask, or at least say so."""
    sheet, given = doses.sheet, list(doses.given.values())
    stated = total and whole(total[1][position])
    if stated == sum(given) or not could_be_running(doses):
        return
    rises_often = len(set(given)) > 1 and could_be_running(doses, fewest_steps=2)
    # The sum of other columns is called a total anyway, so it takes more to doubt it.
    is_called_total = names_total(sheet.header[position]) and (not is_sum or (rises_often and len(set(given)) > 2))
    if total and given[0] < given[-1] == stated:
        problem = f"{sheet.name}, line {total[0]}: the total equals the last row, so the doses"
    elif is_called_total or len(set(given)) > _MOST_RISES:
        problem = f"{sheet.name}: {sheet.described((position,))} keeps rising, so it"
    else:
        if rises_often:
            sheet.notes.append(
                "the doses keep rising, and are read as separate deliveries. "
                f"If they are a running total: --set {KEY}=cumulative"
            )
        return
    answers = [("a running total", {KEY: "cumulative"}), ("separate deliveries", {KEY: "new"})]
    raise sheet.question(f"{problem} could be each day's doses or their running total. Say which:", answers)


def make_batches(sheet: Sheet, days: Sequence[int], doses: Sequence[int]) -> Batches:
    """A day's rows are added up. Where more went back than came, it comes off the latest earlier deliveries."""
    batches = dict.fromkeys(days, 0)
    for day, count in zip(days, doses, strict=True):
        batches[day] += count
    returns = [(line, day, -count) for (line, _), day, count in zip(sheet.rows, days, doses, strict=True) if count < 0]
    for line, day, _ in returns:
        for earlier in (each for each in reversed(batches) if each < day):
            if batches[day] >= 0:
                break
            taken = min(-batches[day], batches[earlier])
            batches[earlier] -= taken
            batches[day] += taken
        if batches[day] < 0:
            raise InputError(
                f"{sheet.name}, line {line}: {-batches[day]:,} more doses go back than had come. Mend the row."
            )
    if returns:
        sheet.notes.append(
            f"{counted(sum(count for _, _, count in returns), 'dose')} went back in {counted(len(returns), 'row')}, "
            f"from line {min(returns)[0]}. They come off that day's deliveries, and then off the latest earlier ones."
        )
    return tuple(batches.items())
