"""Whether the days and dates among the settings fit together."""

import datetime
from collections.abc import Iterable
from typing import Any

from vaxtui.base.limits import MAX_CHANGES, MAX_DAYS
from vaxtui.errors import SettingError
from vaxtui.scenario.calendar import Timed, day_of, day_words
from vaxtui.scenario.keys import CHANGE_FAMILY
from vaxtui.scenario.kinds import DayOrDate
from vaxtui.text.cells import shown


def require_calendar(scenario: Timed, values: Iterable[tuple[str, Any]]) -> None:
    """`values` are by key, and may be lists."""
    if scenario.date is not None:
        return
    for key, value in values:
        if date := _first_date(value):
            raise SettingError(
                key,
                f"has the date {date}, but there is no calendar. Give the date of day 0, as in --set date={date}, "
                "or give the number of a day.",
            )


def check_start(scenario: Timed, start: DayOrDate) -> None:
    if not 0 <= day_of(scenario, start) <= MAX_DAYS:
        raise SettingError(
            "campaign.start",
            f"must be from {day_words(scenario, 0)} to {day_words(scenario, MAX_DAYS)}, "
            f"not {day_words(scenario, start)}.",
        )


def check_changes(scenario: Timed) -> None:
    if len(scenario.changes) > MAX_CHANGES:
        raise SettingError("changes", f"has {len(scenario.changes)} changes; the limit is {MAX_CHANGES}.")
    for change in scenario.changes:
        if change.factor is None:
            raise SettingError(
                CHANGE_FAMILY.key_of(change.name, "factor"),
                "is needed: what the change multiplies transmission by, such as 0.4 for a lockdown or 1.5 for a new "
                "variant.",
            )
        if change.until is not None and day_of(scenario, change.until) < day_of(scenario, change.from_):
            raise SettingError(
                CHANGE_FAMILY.key_of(change.name, "until"),
                f"is {day_words(scenario, change.until)}, so the change ends before it starts, on "
                f"{day_words(scenario, change.from_)}.",
            )
        if change.places:
            raise SettingError(
                CHANGE_FAMILY.key_of(change.name, "places"),
                f"{shown(change.places[0])} is no place of this network, whose contacts have no places. Leave it "
                "out, and the change holds for all contacts.",
            )


def _first_date(value: Any) -> datetime.date | None:
    if isinstance(value, tuple):
        return next(filter(None, map(_first_date, value)), None)
    return value if isinstance(value, datetime.date) else None
