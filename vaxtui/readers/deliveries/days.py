"""The day of each row of a delivery table."""

import re
from collections.abc import Sequence

from vaxtui.base.limits import MAX_DAYS
from vaxtui.errors import InputError
from vaxtui.readers.deliveries.amounts import whole
from vaxtui.readers.deliveries.dose_column import KEY, names_doses
from vaxtui.readers.tables.dates import from_serial, is_date, parse_dates
from vaxtui.readers.tables.dialect import Row
from vaxtui.readers.tables.table import Table
from vaxtui.text.cells import examples, is_number, require_calculated, shown, words

_DAY_WORDS = frozenset({"day", "days", "tag", "jour", "día", "dia", "giorno", "dag"})
_DATE_WORDS = frozenset({"date", "datum", "fecha", "data"})
_LONGER_WORDS = frozenset(
    {"week", "weeks", "wk", "kw", "woche", "semaine", "semana", "month", "months", "quarter", "year"}
)
_SPREADSHEET_DATES = range(30_000, 80_000)


def day_column(table: Table, rows: Sequence[Row]) -> int:
    header = [set(words(name)) for name in table.header]
    columns = range(table.width)
    dated = [at for at in columns if 2 * sum(is_date(cells[at]) for _, cells in rows) >= max(len(rows), 1)]
    dated = [
        at for at in dated if not all(cells[at].isdigit() for _, cells in rows) or header[at] & _DATE_WORDS or not at
    ]
    named = [at for at in columns if header[at] & (_DAY_WORDS | _DATE_WORDS) and not header[at] & {"per", "to"}]
    named = [at for at in named if not any(word.startswith("dos") for word in header[at])]
    found = dated or named or ([] if any(header) else [at for at in columns if table.first_row[at:][:1] != [""]][:1])
    if len(found) > 1:
        plain = [at for at in found if len(header[at]) == 1 and names_only_days(table.header[at])]
        found = plain or [at for at in found if names_doses(table.header[at])] or found
    if len(found) == 1:
        return found[0]
    if not found:
        for position in columns:
            _refuse_weeks(table, position)
    raise InputError(
        f"{table.name}: can't tell which column holds the day of delivery, of "
        f"{examples([table.names[at] for at in found or columns], 10)}. It has dates, or days counted from 0. "
        f"Name it and the doses, or give their positions: --set {KEY}=[DAYS,DOSES]"
    )


def read_days(table: Table, rows: Sequence[Row], when: int, notes: list[str]) -> list[int]:
    cells = [(line, row[when]) for line, row in rows]
    for line, text in cells:
        require_calculated(text, f"{table.name}, line {line}")
    numbers = [day_number(text) for _, text in cells]
    if _DATE_WORDS.intersection(words(table.header[when])) and all((day or 0) in _SPREADSHEET_DATES for day in numbers):
        cells = [(line, from_serial(day or 0).isoformat()) for (line, _), day in zip(cells, numbers, strict=True)]
    if any(is_date(text) for _, text in cells):
        dates = parse_dates(cells, table.name)
        first = min(dates)
        notes.append(f"{table.name}: the first date, {first}, is day 0.")
        numbers = [(date - first).days for date in dates]
    else:
        _refuse_weeks(table, when)
    for (line, text), day in zip(cells, numbers, strict=True):
        if day is None:
            raise InputError(
                f"{table.name}, line {line}: {shown(text)} is neither a day (from 0) nor a date such as 2021-03-04."
            )
        if day > MAX_DAYS:
            raise InputError(f"{table.name}, line {line}: {shown(text)} is day {day:,}; the limit is {MAX_DAYS:,}.")
    return [day for day in numbers if day is not None]


def is_day(text: str) -> bool:
    return is_date(text) or is_number(_without_day(text))


def day_number(text: str) -> int | None:
    number = whole(_without_day(text))
    return None if number is None or number < 0 else number


def names_only_days(name: str) -> bool:
    return bool(name) and set(words(name)) <= _DAY_WORDS | _DATE_WORDS


def _without_day(text: str) -> str:
    return re.sub(r"^day\s*", "", text, flags=re.IGNORECASE)


def _refuse_weeks(table: Table, position: int) -> None:
    named = set(words(name := table.header[position]))
    if named & _LONGER_WORDS and not named & (_DAY_WORDS | _DATE_WORDS) and not names_doses(name):
        raise InputError(
            f'{table.name}: {shown(name)} doesn\'t count days. Add a column "date" with dates such as 2021-03-04 or '
            'weeks such as 2021-W09, or a column "day" in which a week later is 7 more.'
        )
