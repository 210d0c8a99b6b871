"""Each thread's buffers, kept from call to call because fresh memory costs more than a small epidemic."""

import threading

import numpy as np

from vaxtui.base.limits import MAX_DAYS, MAX_GROUPS
from vaxtui.engine import dosing, protection
from vaxtui.engine.ahead import NOTE, SLOTS_A_NOTE
from vaxtui.engine.instructions import HANDFUL, RUN
from vaxtui.engine.lanes import Plane
from vaxtui.engine.layout import (
    HORIZON,
    Ahead,
    Bench,
    Campaigns,
    Clinic,
    Courses,
    Crowd,
    Rings,
    Rules,
    States,
    Timers,
    Waits,
)
from vaxtui.population.network import Network

SEATS_A_PERSON = 2

_own = threading.local()


def plane_bytes(people: int, rules: Rules, width: int) -> int:
    planes = 3 + _stages(rules) + rules.wanes + 4 * rules.imperfect + rules.delay.bit_length() + 6 * rules.has_course
    if rules.doses == 2:
        planes += 4 + rules.days.bit_length() + rules.delay.bit_length()
    planes += SEATS_A_PERSON * rules.waits * rules.doses
    planes += 3 * bool(rules.tracing.delay)
    return people * planes * width // 8


def workspace(network: Network, rules: Rules, campaigns: Campaigns) -> tuple[States, Clinic, Courses | None]:
    dtype = campaigns.lanes.dtype
    vaccine = rules.imperfect, rules.screens, rules.delay, rules.has_course, rules.doses
    people = network.people, network.edges, rules.meets_all
    shape = (people, dtype, _stages(rules), rules.wanes, rules.import_hazard > 0, vaccine)
    if getattr(_own, "shape", None) != shape:
        _own.shape = _own.buffers = _own.queued = None
        courses = _allocate_courses(network.people, rules, dtype) if rules.has_course else None
        _own.buffers, _own.shape = (*_allocate(network, rules, dtype), courses), shape
    states, clinic, courses = _own.buffers
    if _own.queued is not campaigns.queue_people:  # Under doubt, the same campaigns come again for each draw.
        _own.queues = np.concatenate([campaigns.queue_people, np.zeros(dosing.LOOK_AHEAD, np.uint32)])
        _own.queued = campaigns.queue_people
    marks = int(campaigns.mark_start[-1])
    clinic = clinic._replace(
        queues=_own.queues,
        queue_ends=np.empty(len(campaigns.queue_kind), np.int64),
        open_places=_crowd(len(campaigns.queue_people)),
        open_words=np.empty(2 * len(campaigns.queue_kind), np.int64),
        mark_places=np.empty(marks, np.int64),
        mark_lanes=_plane(marks, dtype),
        marks=np.empty(2 * len(campaigns.queue_kind), np.int64),
    )
    return states, clinic, courses and _for_campaigns(courses, rules, campaigns)


def rings_for(states: States, rules: Rules, campaigns: Campaigns) -> Rings:
    people, dtype, page_size = len(rules.cohort), campaigns.lanes.dtype, len(states.new_cases)
    pages, nothing = 1 << rules.tracing.delay.bit_length(), np.empty(0, np.int32)
    if getattr(_own, "ring_shape", None) != (shape := (people, dtype, pages, page_size)):
        _own.ring_shape = _own.rings = None
        # Only the start of each page is ever touched.
        _own.rings = Rings(
            onsets=np.zeros(pages * page_size, np.uint32),
            onset_lanes=_plane(pages * page_size, dtype),
            page_lengths=np.zeros(pages, np.int64),
            page_size=page_size,
            today=np.zeros(1, np.int64),
            traced=_plane(people, dtype),
            surrounded=_plane(people, dtype),
            places=nothing,
        )
        _own.ring_shape = shape
    rings: Rings = _own.rings
    return rings._replace(places=np.empty(len(campaigns.ring_queues) * people, np.int32))


def _for_campaigns(courses: Courses, rules: Rules, campaigns: Campaigns) -> Courses:
    places = len(campaigns.queue_people) if rules.doses == 2 else 0
    intervals = courses.intervals
    return courses._replace(
        first_to_wane=np.empty(MAX_DAYS + 1 - campaigns.first_day, np.int32),
        intervals=_timers(intervals.waiting, intervals.ends, campaigns.longest_interval, places),
        due_places=_crowd(places),
        newly_due=_crowd(places),
    )


def _stages(rules: Rules) -> int:
    return rules.latent_stages + rules.infectious_stages - 1


def _plane(entries: int, dtype: np.dtype[np.bytes_]) -> Plane:
    """Aligned, so that no vector straddles two cache lines."""
    raw = np.zeros(entries * dtype.itemsize + 64, np.uint8)
    start = -raw.ctypes.data % 64
    return raw[start : start + entries * dtype.itemsize].view(dtype)


def _crowd(members: int) -> Crowd:
    return np.zeros(-(-members // 64), np.uint64)


def _timers(waiting: Plane, ends: Plane, longest: int, entries: int) -> Timers:
    digits, words = longest.bit_length(), -(-entries // 64)
    return Timers(waiting, digits, ends, words, np.zeros(words << digits, np.uint64), np.zeros(1 << digits, bool))


def _waits(people: int, rules: Rules, dtype: np.dtype[np.bytes_]) -> Waits:
    # `protect_again` looks up who is waiting, which only timers can tell.
    seats = 1 if rules.wanes else SEATS_A_PERSON * people + 1
    seated = np.zeros(seats + protection.LOOK_AHEAD, np.uint32)
    bench = Bench(seated, _plane(seats, dtype), np.zeros(seats, np.int32), np.zeros(2, np.int64))
    ends = _plane(people * rules.delay.bit_length(), dtype)
    return Waits(bench, _timers(_plane(people, dtype), ends, rules.delay, people))


def _allocate(network: Network, rules: Rules, dtype: np.dtype[np.bytes_]) -> tuple[States, Clinic]:
    people, slots = network.people, len(network.neighbours)
    # Somebody can be listed as infected both by a contact and from outside.
    most_cases = people * (2 if rules.import_hazard else 1) + 2 * HANDFUL

    def planes(count: int) -> Plane:
        return _plane(people * count, dtype)

    states = States(
        susceptible=planes(1),
        infectious=planes(1),
        stages=planes(_stages(rules)),
        recovered=planes(rules.wanes),
        at_risk=_crowd(people),
        is_source=_crowd(people),
        # The lists are read a vector at a time, and ahead.
        sources=np.zeros(people + RUN, np.uint32),
        carriers=np.zeros(people + RUN, np.uint32),
        lengths=np.zeros(2, np.int64),
        inherited=_crowd(people),
        front=_crowd(people),
        fresh_sources=_crowd(people),
        has_marked_front=_crowd(people),
        open_slots=_crowd(slots),
        new_cases=np.zeros(most_cases, np.uint32),
        new_lanes=_plane(most_cases, dtype),
        cases_wanted=_plane(32, dtype),
        scratch=np.zeros(2 * (people + RUN) + 4 * MAX_GROUPS, np.uint32),
        ahead=_allocate_ahead(people, slots) if rules.meets_all else _allocate_ahead(0, 0),
    )
    clinic = Clinic(
        dosed=planes(rules.imperfect),
        protected=planes(rules.imperfect),
        waits=_waits(people if rules.waits else 0, rules, dtype),
        queues=np.empty(0, np.uint32),
        queue_ends=np.empty(0, np.int64),
        open_places=_crowd(0),
        open_words=np.empty(0, np.int64),
        passed_over=planes(not rules.screens),
        mark_places=np.empty(0, np.int64),
        mark_lanes=planes(0),
        marks=np.empty(0, np.int64),
        stock=_plane(2 * 32, dtype),
        open_quotas=_plane(2, dtype),
    )
    return states, clinic


def _allocate_ahead(people: int, slots: int) -> Ahead:
    """A page has room for notes on all slots, but only its start is ever touched."""
    days, page_size = MAX_DAYS + 1 + HORIZON, NOTE * (people + slots // SLOTS_A_NOTE + RUN)
    return Ahead(
        contact_keys=np.zeros(days, np.uint64),
        progress_keys=np.zeros(days, np.uint64),
        ceilings=np.zeros(days, np.uint32),
        drawn_until=np.zeros(people, np.int16),
        notes=np.zeros(HORIZON * page_size, np.uint32),
        page_size=page_size,
        page_ends=np.zeros(HORIZON, np.int64),
    )


def _allocate_courses(people: int, rules: Rules, dtype: np.dtype[np.bytes_]) -> Courses:
    """But for what depends on the campaigns."""
    with_two_doses = people if rules.doses == 2 else 0
    # Room for the digits of any interval. Only the part that is needed is ever touched.
    ends = _plane(with_two_doses * MAX_DAYS.bit_length(), dtype)
    return Courses(
        one_of_two=_plane(people, dtype),
        waned=_plane(people, dtype),
        was_protected=_plane(people, dtype),
        had_one_of_two=_plane(people, dtype),
        had_waned=_plane(people, dtype),
        shielded=_plane(people, dtype),
        wanes_on=np.zeros(people, np.int32),
        first_to_wane=np.empty(0, np.int32),
        next_to_wane=np.zeros(people, np.int32),
        intervals=_timers(_plane(with_two_doses, dtype), ends, 0, 0),
        second_waits=_waits(with_two_doses, rules, dtype),
        due=_plane(with_two_doses, dtype),
        overdue=_plane(with_two_doses, dtype),
        due_places=_crowd(0),
        newly_due=_crowd(0),
        owing=_plane(1, dtype),
        begun_earlier=_crowd(people),
    )
