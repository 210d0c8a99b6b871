"""What doses do: protection that starts after a delay, is made whole by a second dose, and wanes.

Without `courses` there is one state of protection, and it lasts. It need only start while its owner is susceptible, so
it never changes during an infection. With them there are the four of `scenario.protection.STATES`. Those change
whatever their owner's health, so the state on the day of an infection is remembered until it ends.
"""

import math
from typing import Any

from numba import int64, uint64

from vaxtui.base.chance import Word, draw, high, is_under, uniform
from vaxtui.base.events import PROTECTIONS
from vaxtui.base.jit import inlined, inlined_or, step
from vaxtui.base.limits import MAX_DAYS
from vaxtui.base.prefetch import prefetch
from vaxtui.engine.bits import add, day_key, keep_if, record, take_first
from vaxtui.engine.lanes import Lanes, Plane, count, every_lane_if, load, some, store
from vaxtui.engine.layout import (
    PROTECTION_STATES,
    TAKE,
    VACCINE_WANING,
    Clinic,
    Courses,
    Ledger,
    Rules,
    States,
    Thresholds,
    Waits,
)
from vaxtui.engine.timers import end_timer, open_page, take_word
from vaxtui.engine.waits import AFTER, FIRST, next_seat

# The lanes that are in each state of protection.
Protection = tuple[Lanes, ...]
# Each is followed by the state that it wanes to.
FRESH_COURSE, FRESH_FIRST_DOSE = 0, 2
NOBODY = -1
LOOK_AHEAD = 16


@inlined
def state_entry(rules: Rules, person: Word, state: int) -> int:
    """In a table by cohort and state of protection."""
    return int(PROTECTION_STATES * int64(rules.cohort[person]) + state)


def _only_state(clinic: Clinic, courses: None, person: Word) -> Protection:
    return (load(clinic.protected, person),)


@inlined_or(_only_state)
def protection_today(clinic: Clinic, courses: Any, person: Word) -> Protection:
    return _by_state(load(clinic.protected, person), load(courses.one_of_two, person), load(courses.waned, person))


@inlined
def unspared(rules: Rules, table: Thresholds, protection: Protection, person: Word, luck: Word, lanes: Lanes) -> Lanes:
    """Of the lanes, those in which protection doesn't keep off what half a draw brings.

    `table` has its chance by cohort and state of protection.
    """
    for state in range(len(protection)):
        if not is_under(luck, table[state_entry(rules, person, state)]):
            lanes &= ~protection[state]
    return lanes


@inlined
def remember_protection(clinic: Clinic, courses: Courses, person: Word, infected: Lanes) -> None:
    protected = infected & load(clinic.protected, person)
    if some(protected):
        _copy_lanes(clinic.protected, courses.was_protected, person, protected)
        _copy_lanes(courses.one_of_two, courses.had_one_of_two, person, protected)
        _copy_lanes(courses.waned, courses.had_waned, person, protected)


@inlined
def _copy_lanes(source: Plane, target: Plane, person: Word, lanes: Lanes) -> None:
    store(target, person, load(target, person) & ~lanes | load(source, person) & lanes)


@inlined_or(_only_state)
def protection_when_infected(clinic: Clinic, courses: Any, person: Word) -> Protection:
    was_protected = load(courses.was_protected, person)
    return _by_state(was_protected, load(courses.had_one_of_two, person), load(courses.had_waned, person))


@inlined
def forget_protection(courses: Courses, person: Word, recovered: Lanes) -> None:
    """That of their last infection, as they may have another."""
    store(courses.was_protected, person, load(courses.was_protected, person) & ~recovered)


@inlined
def _by_state(protected: Lanes, one_of_two: Lanes, waned: Lanes) -> Protection:
    whole, begun = protected & ~one_of_two, protected & one_of_two
    return whole & ~waned, whole & waned, begun & ~waned, begun & waned


@step
def end_waits(
    rules: Rules,
    states: States,
    clinic: Clinic,
    courses: Courses | None,
    ledger: Ledger,
    waits: Waits,
    lasting: Word,
    day: int,
    completes: bool,
) -> None:
    """Protect those whose delay ends today. Their dose `completes` the course, or is the first of two.

    With `courses` every dose acts here, even with no delay, so that this is compiled only once.
    """
    bench, timers = waits.bench, waits.timers
    seat, after = bench.ends[FIRST], bench.ends[AFTER]
    while seat != after and bench.until[seat] == day:
        prefetch(states.susceptible, bench.people[seat + LOOK_AHEAD])
        prefetch(clinic.protected, bench.people[seat + LOOK_AHEAD])
        person, lanes = uint64(bench.people[seat]), load(bench.lanes, seat)
        _act(rules, states, clinic, courses, ledger, lasting, day, person, lanes, completes)
        seat = next_seat(bench, seat)
    bench.ends[FIRST] = seat
    for word in range(open_page(timers, day)):
        people = take_word(timers, day, word)
        while people:
            person, people = take_first(word, people)
            lanes = end_timer(timers, person, day)
            _act(rules, states, clinic, courses, ledger, lasting, day, person, lanes, completes)


@inlined
def _act(
    rules: Rules,
    states: States,
    clinic: Clinic,
    courses: Courses | None,
    ledger: Ledger,
    lasting: Word,
    day: int,
    person: Word,
    lanes: Lanes,
    completes: bool,
) -> None:
    if courses is None:
        protect_for_good(rules, states, clinic, lasting, person, lanes)
    else:
        _refresh(rules, states, clinic, courses, ledger, lasting, day, person, lanes, completes)


@inlined
def protect_again(
    rules: Rules, states: States, clinic: Clinic, courses: Courses | None, lasting: Word, person: Word, lanes: Lanes
) -> None:
    """Somebody has just lost their immunity. A dose that acted while they were not susceptible starts to work now."""
    if courses is None:
        has_acted = lanes & load(clinic.dosed, person)
        if rules.delay:
            has_acted &= ~load(clinic.waits.timers.waiting, person)
        protect_for_good(rules, states, clinic, lasting, person, has_acted)
    else:
        protection = protection_today(clinic, courses, person)
        for state in range(PROTECTION_STATES):
            _shield(rules, states, courses, lasting, person, lanes & protection[state], state)


@inlined
def protect_for_good(rules: Rules, states: States, clinic: Clinic, lasting: Word, person: Word, lanes: Lanes) -> None:
    """The vaccine starts to work where the person is susceptible. If it takes, they never are again."""
    lanes &= load(states.susceptible, person)
    store(clinic.protected, person, load(clinic.protected, person) | lanes)
    takes = is_under(_luck_of_take(lasting, person), rules.take[state_entry(rules, person, FRESH_COURSE)])
    leave_susceptible(states, person, lanes & every_lane_if(states.susceptible, takes))


@inlined
def _refresh(
    rules: Rules,
    states: States,
    clinic: Clinic,
    courses: Courses,
    ledger: Ledger,
    lasting: Word,
    day: int,
    person: Word,
    lanes: Lanes,
    completes: bool,
) -> None:
    if some(lanes & load(clinic.protected, person)):
        protection = protection_today(clinic, courses, person)
        for state in range(FRESH_FIRST_DOSE, PROTECTION_STATES):
            _leave_state(rules, ledger, person, lanes & protection[state], state)
    fresh = FRESH_COURSE if completes else FRESH_FIRST_DOSE
    one_of_two = load(courses.one_of_two, person)
    store(clinic.protected, person, load(clinic.protected, person) | lanes)
    store(courses.one_of_two, person, one_of_two & ~lanes if completes else one_of_two | lanes)
    store(courses.waned, person, load(courses.waned, person) & ~lanes)
    record(rules, ledger, PROTECTIONS[fresh], person, lanes)
    _shield(rules, states, courses, lasting, person, lanes, fresh)
    book_waning(rules, courses, lasting, day, person)


@inlined
def book_waning(rules: Rules, courses: Courses, lasting: Word, day: int, person: Word) -> None:
    """For the first of their days of waning after this one, unless that has been done.

    Each day is one of those with the same chance, whatever the strategy. So the gap to the next is geometric, and one
    draw skips all the days between.
    """
    wanes_on = int64(courses.wanes_on[person])
    if not rules.waning_hazard or wanes_on > day:
        return
    while wanes_on <= day:
        gap = -math.log(uniform(draw(day_key(lasting, VACCINE_WANING, wanes_on), person))) / rules.waning_hazard
        wanes_on += 1 + int64(gap)
    courses.wanes_on[person] = wanes_on
    if wanes_on <= MAX_DAYS:
        courses.next_to_wane[person] = courses.first_to_wane[MAX_DAYS - wanes_on]
        courses.first_to_wane[MAX_DAYS - wanes_on] = person


@step
def wane_protection(
    rules: Rules, states: States, clinic: Clinic, courses: Courses, ledger: Ledger, lasting: Word, day: int
) -> None:
    listed = courses.first_to_wane[MAX_DAYS - day]
    while listed != NOBODY:
        person = uint64(listed)
        listed = courses.next_to_wane[person]
        protection = protection_today(clinic, courses, person)
        store(courses.waned, person, load(clinic.protected, person))
        for fresh in range(FRESH_COURSE, PROTECTION_STATES, 2):
            waned = fresh + 1
            if some(protection[fresh]):
                _leave_state(rules, ledger, person, protection[fresh], fresh)
                record(rules, ledger, PROTECTIONS[waned], person, protection[fresh])
                _shield(rules, states, courses, lasting, person, protection[fresh], waned)


@inlined
def _leave_state(rules: Rules, ledger: Ledger, person: Word, lanes: Lanes, state: int) -> None:
    if ledger.first_row[PROTECTIONS[state]] >= 0:
        count(ledger.counts, ledger.first_row[PROTECTIONS[state]] + rules.cohort[person], lanes, -1)


@inlined
def _shield(
    rules: Rules, states: States, courses: Courses, lasting: Word, person: Word, lanes: Lanes, state: int
) -> None:
    """In these lanes they are in this state of protection. Settle whether it makes them immune."""
    if not rules.can_take:
        return
    if is_under(_luck_of_take(lasting, person), rules.take[state_entry(rules, person, state)]):
        store(courses.shielded, person, load(courses.shielded, person) | lanes & load(states.susceptible, person))
        leave_susceptible(states, person, lanes)
        return
    exposed = lanes & load(courses.shielded, person)
    if some(exposed):
        store(courses.shielded, person, load(courses.shielded, person) & ~exposed)
        store(states.susceptible, person, load(states.susceptible, person) | exposed)
        put_at_risk(rules, states, person)


@inlined
def _luck_of_take(lasting: Word, person: Word) -> Word:
    return high(draw(day_key(lasting, TAKE, 0), person))


@inlined
def put_at_risk(rules: Rules, states: States, person: Word) -> None:
    """Somebody has turned susceptible, and may have been pruned from the front."""
    add(states.at_risk, person)
    if rules.meets_all:
        add(states.front, person)


@inlined
def leave_susceptible(states: States, person: Word, lanes: Lanes) -> None:
    still_susceptible = load(states.susceptible, person) & ~lanes
    store(states.susceptible, person, still_susceptible)
    keep_if(states.at_risk, person, some(still_susceptible))
