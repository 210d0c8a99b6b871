"""Second doses, in every lane at once: when they fall due, and who gets them while the stock lasts.

They are booked under their owner's place in the queue that gave the first. So reading a crowd of places from its start
is going through the plan's order, and meets only people who are owed a dose in some lane.
"""

from numba import int64, uint64

from vaxtui.base.chance import Word
from vaxtui.base.events import DOSES, LATE_SECOND_DOSES, OWED, SECOND_DOSES, UNUSED
from vaxtui.base.jit import inlined, step
from vaxtui.engine.bits import decrement, digits_in_use, has, keep_if, positive, record, take_first, within
from vaxtui.engine.lanes import Lanes, count, load, no_lanes, some, store
from vaxtui.engine.layout import NO_PLACE, NO_RING, Campaigns, Clinic, Courses, Ledger, Rings, Rules, States
from vaxtui.engine.timers import book, end_timer, open_page, start_timer, take_word
from vaxtui.engine.tracing import in_ring
from vaxtui.engine.waits import start_wait


@inlined
def book_second_dose(
    rules: Rules, courses: Courses, rings: Rings | None, person: Word, place: int, lanes: Lanes, due_on: int
) -> None:
    if due_on <= rules.days:
        start_timer(courses.intervals, person, lanes, due_on)
        book(courses.intervals, place, due_on)
        if rings is not None:  # They may be traced by then, and so move up.
            for entry in range(int64(person), rings.places.size, rings.traced.size):
                if rings.places[entry] != NO_PLACE:
                    book(courses.intervals, rings.places[entry], due_on)


@inlined
def cancel_second_dose(courses: Courses, person: Word, dead: Lanes) -> None:
    store(courses.intervals.waiting, person, load(courses.intervals.waiting, person) & ~dead)
    store(courses.due, person, load(courses.due, person) & ~dead)


@inlined
def count_held(ledger: Ledger, lanes: Lanes, change: int) -> None:
    """A dose that is held back is unused until its owner gets it."""
    if ledger.first_row[UNUSED] >= 0:
        count(ledger.counts, ledger.first_row[UNUSED], lanes, change)


@step
def fall_due(clinic: Clinic, courses: Courses, ledger: Ledger, day: int) -> None:
    if ledger.first_row[LATE_SECOND_DOSES] >= 0:
        _mark_overdue(clinic, courses)
    owing = load(courses.owing, 0)
    for word in range(open_page(courses.intervals, day)):
        places = courses.newly_due[word] = take_word(courses.intervals, day, word)
        courses.due_places[word] |= places
        while places:
            place, places = take_first(word, places)
            person = uint64(clinic.queues[place])
            due = load(courses.due, person) | end_timer(courses.intervals, person, day)
            store(courses.due, person, due)
            owing |= due
    store(courses.owing, 0, owing)


@inlined
def _mark_overdue(clinic: Clinic, courses: Courses) -> None:
    """What fell due yesterday and is still owed."""
    for word in range(courses.newly_due.size):
        places = courses.newly_due[word]
        courses.newly_due[word] = 0
        while places:
            place, places = take_first(word, places)
            store(courses.overdue, clinic.queues[place], load(courses.due, clinic.queues[place]))


@step
def give_second_doses(
    rules: Rules,
    campaigns: Campaigns,
    states: States,
    clinic: Clinic,
    courses: Courses,
    rings: Rings | None,
    ledger: Ledger,
    day: int,
) -> None:
    has_doses = positive(clinic.stock, 0, 2 * campaigns.digits) | load(campaigns.holding, 0)
    giving = load(courses.owing, 0) & has_doses
    if not some(giving):
        return
    still_owing = load(courses.owing, 0) & ~giving
    for call in range(campaigns.second_call_lanes.size):
        lanes = load(campaigns.second_call_lanes, call) & giving
        if some(lanes):
            still_owing |= _serve(rules, campaigns, states, clinic, courses, rings, ledger, day, call, lanes)
    store(courses.owing, 0, still_owing)


@inlined
def _serve(
    rules: Rules,
    campaigns: Campaigns,
    states: States,
    clinic: Clinic,
    courses: Courses,
    rings: Rings | None,
    ledger: Ledger,
    day: int,
    call: int,
    lanes: Lanes,
) -> Lanes:
    """Offer one quota to those in one queue who are due. Returns the lanes that may have left somebody out."""
    queue = campaigns.second_calls[2 * call]
    counter = campaigns.second_calls[2 * call + 1] * campaigns.digits
    digits = digits_in_use(clinic.stock, counter, campaigns.digits)
    first, after = campaigns.queue_start[queue], campaigns.queue_start[queue + 1]
    in_stock = lanes & positive(clinic.stock, counter, digits)
    holding = lanes & load(campaigns.holding, 0)
    left_out = no_lanes(clinic.stock)
    for word in range(first >> 6, (after + 63) >> 6):
        places = courses.due_places[word] & within(word, first, after)
        while places:
            if not some(in_stock | holding):
                return lanes
            place, places = take_first(word, places)
            person = uint64(clinic.queues[place])
            due = load(courses.due, person)
            # Nothing was put aside for a course that a fitted past began.
            held = no_lanes(clinic.stock) if has(courses.begun_earlier, person) else holding
            given = due & (in_stock | held) & ~load(states.infectious, person)
            if rings is not None and campaigns.queue_ring[queue] != NO_RING:
                given &= in_ring(campaigns, rings, queue, person)
            if some(given):
                in_stock &= decrement(clinic.stock, counter, digits, given & ~held)
                count_held(ledger, given & held, -1)
                due &= ~given
                store(courses.due, person, due)
                _dose_again(rules, courses, ledger, day, person, given)
            left_out |= due & lanes
            keep_if(courses.due_places, place, some(due & load(campaigns.queue_lanes, queue)))
    return left_out


@inlined
def _dose_again(rules: Rules, courses: Courses, ledger: Ledger, day: int, person: Word, lanes: Lanes) -> None:
    record(rules, ledger, DOSES, person, lanes)
    record(rules, ledger, SECOND_DOSES, person, lanes)
    if ledger.first_row[LATE_SECOND_DOSES] >= 0:
        record(rules, ledger, LATE_SECOND_DOSES, person, lanes & load(courses.overdue, person))
    start_wait(courses.second_waits, person, lanes, day + rules.delay)


@step
def count_owed(rules: Rules, courses: Courses, ledger: Ledger) -> None:
    """On the last day. An interval is still running only for somebody of a fitted past whom no queue holds."""
    if ledger.first_row[OWED] >= 0:
        for person in range(courses.due.size):
            owed = load(courses.due, person) | load(courses.intervals.waiting, person)
            if some(owed):
                record(rules, ledger, OWED, person, owed)
