"""A day's stock and first doses, in every lane at once.

One walk along a queue serves all its lanes. A lane joins the walk at its mark, counts down its stock as it
takes the people who can be dosed in that lane, and leaves a new mark where it must go on from.

`lasting` is the key of the draws that hold for life, such as whether somebody accepts a dose.
"""

from typing import NamedTuple

from numba import uint64

from vaxtui.base.chance import Word
from vaxtui.base.events import DOSES, UNUSED
from vaxtui.base.jit import inlined, step
from vaxtui.base.prefetch import prefetch
from vaxtui.engine.bits import (
    decrement,
    digits_in_use,
    increase,
    keep_if,
    least,
    positive,
    record,
    subtract,
    take_first,
    within,
)
from vaxtui.engine.lanes import Lanes, count, load, no_lanes, some, store
from vaxtui.engine.layout import (
    CALL_ENTRIES,
    HOLDS_BACK,
    INTERVAL,
    NO_RING,
    QUEUE,
    QUOTA,
    UNDRAWN,
    Campaigns,
    Clinic,
    Courses,
    Ledger,
    Rings,
    Rules,
    States,
)
from vaxtui.engine.lines import filter_queue, lanes_with_doses, open_place
from vaxtui.engine.protection import leave_susceptible, protect_for_good
from vaxtui.engine.second_doses import book_second_dose, count_held, give_second_doses
from vaxtui.engine.tracing import in_ring
from vaxtui.engine.waits import start_wait

LOOK_AHEAD = 24
# It pays to count doses by the run from so many places between marks, and so many binary digits of the stock.
LEAST_RUN, PLENTY = 8, 4


class Terms(NamedTuple):
    """What a call's doses come from, and what follows them."""

    counter: int  # the first digit of its quota in `Clinic.stock`
    digits: int  # those in use today
    interval: int
    holds_back: bool


@step
def give_doses(
    rules: Rules,
    campaigns: Campaigns,
    states: States,
    clinic: Clinic,
    courses: Courses | None,
    rings: Rings | None,
    ledger: Ledger,
    lasting: Word,
    day: int,
) -> None:
    digits, today = campaigns.digits, 2 * (day - campaigns.first_day)
    for quota in range(2):
        increase(clinic.stock, quota * digits, digits, campaigns.quotas, (today + quota) * digits)
    if courses is not None and rules.doses == 2:
        give_second_doses(rules, campaigns, states, clinic, courses, rings, ledger, day)
    for quota in range(2):
        store(clinic.open_quotas, quota, positive(clinic.stock, quota * digits, digits))
    for call in range(campaigns.call_lanes.size):
        quota = campaigns.calls[CALL_ENTRIES * call + QUOTA]
        wanting = load(campaigns.call_lanes, call) & load(clinic.open_quotas, quota)
        if some(wanting):
            queue = campaigns.calls[CALL_ENTRIES * call + QUEUE]
            if clinic.queue_ends[queue] == UNDRAWN:
                filter_queue(rules, campaigns, clinic, queue)
            left = wanting
            if clinic.open_words[2 * queue] < clinic.open_words[2 * queue + 1]:
                left = _walk_open(rules, campaigns, states, clinic, courses, rings, ledger, lasting, day, call, left)
            if campaigns.queue_ring[queue] == NO_RING and some(left):
                left = _walk(rules, campaigns, states, clinic, courses, rings, ledger, lasting, day, call, left)
            store(clinic.open_quotas, quota, load(clinic.open_quotas, quota) & ~(wanting & ~left))
    kept = load(campaigns.keeping, 0) if day < rules.days else no_lanes(clinic.stock)
    for digit in range(2 * digits):
        left = load(clinic.stock, digit)
        store(clinic.stock, digit, left & kept)
        if ledger.first_row[UNUSED] >= 0 and some(left & ~kept):
            count(ledger.counts, ledger.first_row[UNUSED], left & ~kept, 1 << digit % digits)


@step
def _walk(
    rules: Rules,
    campaigns: Campaigns,
    states: States,
    clinic: Clinic,
    courses: Courses | None,
    rings: Rings | None,
    ledger: Ledger,
    lasting: Word,
    day: int,
    call: int,
    wanting: Lanes,
) -> Lanes:
    """Returns the lanes that came to the end of the queue with doses left.

    The old marks are read from one of the queue's two lists, and the new ones written to the other. A lane is `walking`
    while it can give a dose, and `unmarked` from when it joins until it leaves its new mark.
    """
    queue = campaigns.calls[CALL_ENTRIES * call + QUEUE]
    terms = _terms_of(campaigns, clinic, call)
    old_mark = clinic.marks[2 * queue]
    old_marks_end = clinic.marks[2 * queue + 1]
    first_list = campaigns.mark_start[queue]
    second_list = (first_list + campaigns.mark_start[queue + 1]) // 2
    new_mark = second_list if old_mark == first_list else first_list
    clinic.marks[2 * queue] = new_mark
    place = 0
    queue_end = clinic.queue_ends[queue]
    marks, spread = old_marks_end - old_mark, clinic.mark_places[old_marks_end - 1] - clinic.mark_places[old_mark]
    has_runs = terms.digits >= PLENTY and spread + (1 << terms.digits) >= LEAST_RUN * marks
    walking = unmarked = at_the_end = no_lanes(clinic.stock)
    while True:
        if not some(walking | unmarked):
            if old_mark == old_marks_end:
                break
            place = clinic.mark_places[old_mark]
        stopping = unmarked & ~walking
        if old_mark < old_marks_end and clinic.mark_places[old_mark] == place:
            marked = load(clinic.mark_lanes, old_mark)
            joining = marked & wanting
            stopping |= marked & ~wanting
            walking |= joining
            unmarked |= joining
            old_mark += 1
        if place == queue_end:
            stopping |= unmarked
            at_the_end = walking
            walking = no_lanes(clinic.stock)
        else:
            given = _takers(rules, states, clinic, queue, place, walking)
            if some(given):
                # A last odd dose waits for this person, and nobody behind them gets it.
                short = _short_of_two(clinic, courses, terms, given)
                stopping |= short & unmarked
                walking &= ~short
                given &= ~short
                _give(rules, states, clinic, courses, rings, ledger, lasting, day, terms, place, given)
                walking &= _pay(clinic, courses, terms, given)
        # The mark is written either way, and kept only if some lane stops here.
        clinic.mark_places[new_mark] = place
        store(clinic.mark_lanes, new_mark, stopping)
        new_mark += some(stopping)
        unmarked &= ~stopping
        place += 1
        if has_runs and some(walking) and not some(unmarked & ~walking):
            end = clinic.mark_places[old_mark] if old_mark < old_marks_end else queue_end
            state = rules, states, clinic, courses, rings, ledger
            place = _walk_on(*state, lasting, day, terms, queue, place, end, walking)
    clinic.marks[2 * queue + 1] = new_mark
    return at_the_end


@step
def _walk_on(
    rules: Rules,
    states: States,
    clinic: Clinic,
    courses: Courses | None,
    rings: Rings | None,
    ledger: Ledger,
    lasting: Word,
    day: int,
    terms: Terms,
    queue: int,
    place: int,
    end: int,
    walking: Lanes,
) -> int:
    """As far as no lane can run out, and at most to `end`. Returns the next place.

    Most doses are given in all the lanes that are walking, and those are paid for together.
    """
    counter, digits = terms.counter + terms.holds_back, terms.digits - terms.holds_back
    spare, unpaid = least(clinic.stock, counter, digits, walking) - 1, 0
    while place < end and spare > 0:
        given = _takers(rules, states, clinic, queue, place, walking)
        if some(given):
            _give(rules, states, clinic, courses, rings, ledger, lasting, day, terms, place, given)
            spare -= 1
            if some(walking & ~given):
                decrement(clinic.stock, counter, digits, given)
            else:
                unpaid += 1
        place += 1
    subtract(clinic.stock, counter, digits, walking, unpaid)
    return place


@inlined
def _takers(rules: Rules, states: States, clinic: Clinic, queue: int, place: int, lanes: Lanes) -> Lanes:
    """Of these lanes, those in which whoever has this place can be dosed today."""
    person = uint64(clinic.queues[place])
    _fetch(rules, states, clinic, clinic.queues[place + LOOK_AHEAD])
    if rules.imperfect:
        lanes &= ~load(clinic.dosed, person)
    if rules.screens:
        return lanes & load(states.susceptible, person)
    infectious = lanes & load(states.infectious, person)
    if some(infectious):  # They have their turn on recovering.
        store(clinic.passed_over, person, load(clinic.passed_over, person) | infectious)
        open_place(clinic, queue, place)
    return lanes & ~infectious


@step
def _walk_open(
    rules: Rules,
    campaigns: Campaigns,
    states: States,
    clinic: Clinic,
    courses: Courses | None,
    rings: Rings | None,
    ledger: Ledger,
    lasting: Word,
    day: int,
    call: int,
    walking: Lanes,
) -> Lanes:
    """As `_walk`, through the open places: the whole of a ring, or those whom a lane passed over on its way."""
    queue, terms = campaigns.calls[CALL_ENTRIES * call + QUEUE], _terms_of(campaigns, clinic, call)
    first, after = campaigns.queue_start[queue], clinic.queue_ends[queue]
    sharing = load(campaigns.queue_lanes, queue) & lanes_with_doses(campaigns, clinic, day)
    for word in range(clinic.open_words[2 * queue], clinic.open_words[2 * queue + 1]):
        own = within(word, first, after)
        places = clinic.open_places[word] & own
        while places:
            if not some(walking):
                return walking
            place, places = take_first(word, places)
            person = uint64(clinic.queues[place])
            if rings is not None and campaigns.queue_ring[queue] != NO_RING:
                waiting = sharing & in_ring(campaigns, rings, queue, person)
            else:
                waiting = sharing & load(clinic.passed_over, person)
            if rules.imperfect:
                waiting &= ~load(clinic.dosed, person)
            is_eligible = load(states.susceptible, person) if rules.screens else ~load(states.infectious, person)
            if rules.screens and not rules.wanes:
                waiting &= is_eligible
            given = walking & waiting & is_eligible
            if some(given):
                walking &= ~_short_of_two(clinic, courses, terms, given)
                given &= walking
                _give(rules, states, clinic, courses, rings, ledger, lasting, day, terms, place, given)
                walking &= _pay(clinic, courses, terms, given)
            keep_if(clinic.open_places, place, some(waiting & ~given))
        if word == clinic.open_words[2 * queue] and not clinic.open_places[word] & own:
            clinic.open_words[2 * queue] += 1
    return walking


@inlined
def _terms_of(campaigns: Campaigns, clinic: Clinic, call: int) -> Terms:
    entries = CALL_ENTRIES * call
    counter = campaigns.calls[entries + QUOTA] * campaigns.digits
    digits = digits_in_use(clinic.stock, counter, campaigns.digits)
    return Terms(counter, digits, campaigns.calls[entries + INTERVAL], campaigns.calls[entries + HOLDS_BACK] > 0)


@inlined
def _short_of_two(clinic: Clinic, courses: Courses | None, terms: Terms, lanes: Lanes) -> Lanes:
    """Of these lanes, those that must hold a dose back and have only one."""
    if courses is not None and terms.holds_back:
        return lanes & ~positive(clinic.stock, terms.counter + 1, terms.digits - 1)
    return no_lanes(clinic.stock)


@inlined
def _give(
    rules: Rules,
    states: States,
    clinic: Clinic,
    courses: Courses | None,
    rings: Rings | None,
    ledger: Ledger,
    lasting: Word,
    day: int,
    terms: Terms,
    place: int,
    lanes: Lanes,
) -> None:
    """A first dose to whoever has this place."""
    person = uint64(clinic.queues[place])
    record(rules, ledger, DOSES, person, lanes)
    _dose(rules, states, clinic, lasting, day, person, lanes)
    if courses is not None and terms.interval:
        book_second_dose(rules, courses, rings, person, place, lanes, day + terms.interval)
    if courses is not None and terms.holds_back:
        count_held(ledger, lanes, 1)


@inlined
def _pay(clinic: Clinic, courses: Courses | None, terms: Terms, lanes: Lanes) -> Lanes:
    """A dose from the stock, and another if it is held back. Returns the lanes that have some left."""
    if courses is not None and terms.holds_back:
        return decrement(clinic.stock, terms.counter + 1, terms.digits - 1, lanes) | load(clinic.stock, terms.counter)
    return decrement(clinic.stock, terms.counter, terms.digits, lanes)


@inlined
def _fetch(rules: Rules, states: States, clinic: Clinic, person: Word) -> None:
    prefetch(states.susceptible if rules.screens else states.infectious, person)
    prefetch(rules.cohort, person)
    if rules.imperfect:
        prefetch(clinic.dosed, person)
        if not rules.waits:
            prefetch(clinic.protected, person)


@inlined
def _dose(rules: Rules, states: States, clinic: Clinic, lasting: Word, day: int, person: Word, lanes: Lanes) -> None:
    if not rules.imperfect:
        leave_susceptible(states, person, lanes)
        return
    store(clinic.dosed, person, load(clinic.dosed, person) | lanes)
    if rules.waits:
        start_wait(clinic.waits, person, lanes, day + rules.delay)
    else:
        protect_for_good(rules, states, clinic, lasting, person, lanes)
