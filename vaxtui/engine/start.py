"""The state that a past leaves: taken from its one lane, and copied to all the lanes of each epidemic."""

import numpy as np

from vaxtui.base.events import EARLIER_INFECTIONS, ONSETS, PROTECTIONS
from vaxtui.base.jit import inlined, step
from vaxtui.engine.bits import add, crowd_of, empty, first_lane, has, record
from vaxtui.engine.lanes import Lanes, Plane, load, no_lanes, some, store
from vaxtui.engine.layout import (
    CARRIERS,
    SOURCES,
    Campaigns,
    Clinic,
    Courses,
    Crowd,
    Days,
    Ledger,
    Rings,
    Rules,
    Start,
    States,
    Timers,
)
from vaxtui.engine.onset import forget_last_courses, forget_last_epidemic
from vaxtui.engine.protection import book_waning, protection_today
from vaxtui.engine.timers import NOT_WAITING, book, days_waited_for, start_timer
from vaxtui.engine.tracing import unfound_cases
from vaxtui.engine.waits import days_of_acting, wait_by_timer

_NO_BITS, _NOBODY, _NO_DAYS = np.empty(0, np.uint64), np.empty(0, np.uint32), np.empty(0, np.int16)
NO_START = Start(np.uint64(0), _NO_BITS, _NOBODY, _NOBODY, _NO_DAYS, _NOBODY, _NO_DAYS, _NO_BITS, _NO_DAYS, _NO_DAYS)


@inlined
def _carried_planes(states: States, clinic: Clinic) -> tuple[Plane, ...]:
    return states.susceptible, states.infectious, states.stages, states.recovered, clinic.dosed, clinic.protected


@inlined
def _carried_of_courses(courses: Courses) -> tuple[Plane, ...]:
    when_infected = courses.was_protected, courses.had_one_of_two, courses.had_waned
    return (courses.one_of_two, courses.waned, *when_infected, courses.shielded, courses.overdue)


@inlined
def _carried_crowds(states: States) -> tuple[Crowd, ...]:
    return states.at_risk, states.is_source


def start_from(
    rules: Rules, states: States, clinic: Clinic, courses: Courses | None, rings: Rings | None, key: np.uint64
) -> Start:
    """Of the first lane."""
    planes = (crowd_of(first_lane(plane)) for plane in _carried_planes(states, clinic))
    course_bits, second_acts_on, second_due_on = _NO_BITS, _NO_DAYS, _NO_DAYS
    if courses:
        course_bits = np.concatenate([crowd_of(first_lane(plane)) for plane in _carried_of_courses(courses)])
        second_acts_on = days_of_acting(courses.second_waits)
        second_due_on = days_waited_for(courses.intervals)
        second_due_on[first_lane(courses.due)] = 0
    unfound, unfound_since = unfound_cases(rings, rules.tracing.delay) if rings else (_NOBODY, _NO_DAYS)
    return Start(
        key=key,
        bits=np.concatenate([*planes, *_carried_crowds(states)]),
        sources=states.sources[: states.lengths[SOURCES]].copy(),
        carriers=states.carriers[: states.lengths[CARRIERS]].copy(),
        first_acts_on=days_of_acting(clinic.waits),
        unfound=unfound,
        unfound_since=unfound_since,
        course_bits=course_bits,
        second_acts_on=second_acts_on,
        second_due_on=second_due_on,
    )


def is_susceptible(start: Start, people: int) -> np.ndarray:
    return np.unpackbits(start.bits.view(np.uint8), count=people, bitorder="little").view(bool)


@step
def restore(rules: Rules, start: Start, states: States, clinic: Clinic, ledger: Ledger, lanes: Lanes) -> None:
    forget_last_epidemic(states, clinic, ledger)
    _resume_waits(clinic.waits.timers, start.first_acts_on, lanes)
    first_word = 0
    for plane in _carried_planes(states, clinic):
        first_word = _copy_to_lanes(start.bits, first_word, plane, lanes)
    for crowd in _carried_crowds(states):
        for word in range(crowd.size):
            crowd[word] = start.bits[first_word + word]
        first_word += crowd.size
    empty(states.inherited)
    for entry in range(start.carriers.size):
        person = states.carriers[entry] = start.carriers[entry]
        add(states.inherited, person)
        record(rules, ledger, EARLIER_INFECTIONS, person, lanes)
    for entry in range(start.sources.size):
        person = states.sources[entry] = start.sources[entry]
        add(states.inherited, person)
        add(states.fresh_sources, person)
        record(rules, ledger, EARLIER_INFECTIONS, person, lanes)
        record(rules, ledger, ONSETS, person, lanes)
    states.lengths[CARRIERS] = start.carriers.size
    states.lengths[SOURCES] = start.sources.size


@step
def resume_courses(
    rules: Rules, campaigns: Campaigns, start: Start, clinic: Clinic, courses: Courses, ledger: Ledger
) -> None:
    """It comes after `restore`, and once the queues are drawn: each lane gives what is owed in its own order."""
    lanes = load(campaigns.lanes, 0)
    forget_last_courses(campaigns, courses)
    first_word = 0
    for plane in _carried_of_courses(courses):
        first_word = _copy_to_lanes(start.course_bits, first_word, plane, lanes)
    _resume_waits(courses.second_waits.timers, start.second_acts_on, lanes)
    for person in range(clinic.protected.size):
        protection = protection_today(clinic, courses, person)
        for state in range(len(protection)):
            if some(protection[state]):
                record(rules, ledger, PROTECTIONS[state], person, lanes)
        if some(load(clinic.protected, person) & ~load(courses.waned, person)):
            book_waning(rules, courses, start.key, 0, person)
    for person in range(start.second_due_on.size):
        store(courses.due, person, no_lanes(courses.due))
        if start.second_due_on[person] != NOT_WAITING:
            add(courses.begun_earlier, person)
            start_timer(courses.intervals, person, lanes, start.second_due_on[person])
    for queue in range(campaigns.queue_kind.size if start.second_due_on.size else 0):
        for place in range(campaigns.queue_start[queue], clinic.queue_ends[queue]):
            if has(courses.begun_earlier, clinic.queues[place]):
                book(courses.intervals, place, start.second_due_on[clinic.queues[place]])


@step
def _copy_to_lanes(bits: Crowd, first_word: int, plane: Plane, lanes: Lanes) -> int:
    """Returns the first word of the next plane."""
    for entry in range(plane.size):
        store(plane, entry, lanes if has(bits, 64 * first_word + entry) else no_lanes(plane))
    return first_word + -(-plane.size // 64)


@step
def _resume_waits(waits: Timers, ends_on: Days, lanes: Lanes) -> None:
    for person in range(ends_on.size):
        if ends_on[person] != NOT_WAITING:
            wait_by_timer(waits, person, lanes, ends_on[person])
