"""What is settled before an epidemic's first day: the immune, the vaccinated, the queues and the initial cases."""

from numba import int64, uint64

from vaxtui.base.chance import Word, draw, pick
from vaxtui.base.events import IMMUNE_AT_START, LATE_SECOND_DOSES, VACCINATED_AT_START
from vaxtui.base.jit import inlined, step
from vaxtui.engine.bits import ZERO, clear, day_key, decrement, empty, log
from vaxtui.engine.lanes import Lanes, load, no_lanes, some, store
from vaxtui.engine.layout import (
    EARLIER_VACCINATION,
    FIRST_CASES,
    IMMUNITY,
    Campaigns,
    Clinic,
    Courses,
    Ledger,
    People,
    Pools,
    Rules,
    States,
)
from vaxtui.engine.protection import NOBODY
from vaxtui.engine.timers import stop_timers
from vaxtui.engine.waits import stop_waits, wait_by_timer


@step
def reset(rules: Rules, states: States, clinic: Clinic, ledger: Ledger, lanes: Lanes, epidemic: Word) -> None:
    """Make everybody susceptible and undosed, but for the immune."""
    for person in range(states.susceptible.size):
        store(states.susceptible, person, lanes)
    for plane in (states.infectious, states.stages, states.recovered, clinic.dosed, clinic.protected):
        clear(plane)
    for crowd in (states.is_source, states.inherited):
        empty(crowd)
    for word in range(states.at_risk.size):
        states.at_risk[word] = ~ZERO
    forget_last_epidemic(states, clinic, ledger)
    for entry in range(_list_drawn(rules, rules.immune, states, day_key(epidemic, IMMUNITY, 0))):
        person = states.new_cases[entry]
        store(states.susceptible, person, no_lanes(states.susceptible))
        log(ledger, IMMUNE_AT_START, person)
        if rules.wanes:
            store(states.recovered, person, lanes)


@step
def reset_courses(
    rules: Rules, campaigns: Campaigns, states: States, clinic: Clinic, courses: Courses, ledger: Ledger, epidemic: Word
) -> None:
    """It comes after `reset`, and makes the last dose of those who were vaccinated before act on the first day."""
    # The others are read only where one of these, or `clinic.protected`, says that they have been written.
    for plane in (courses.was_protected, courses.shielded, courses.due):
        clear(plane)
    if ledger.first_row[LATE_SECOND_DOSES] >= 0:
        clear(courses.overdue)
    forget_last_courses(campaigns, courses)
    lanes, last_dose = load(campaigns.lanes, 0), courses.second_waits if rules.doses == 2 else clinic.waits
    for entry in range(_list_drawn(rules, rules.vaccinated, states, day_key(epidemic, EARLIER_VACCINATION, 0))):
        person = uint64(states.new_cases[entry])
        store(clinic.dosed, person, lanes)
        log(ledger, VACCINATED_AT_START, person)
        wait_by_timer(last_dose.timers, person, lanes, campaigns.first_day)


@step
def _list_drawn(rules: Rules, pools: Pools, states: States, key: Word) -> int:
    """In `states.new_cases`, which is free until the first day. Returns the list's length.

    Each person is drawn with the chance (places left) / (people left): exactly that many, chosen uniformly.
    """
    left, drawn = states.scratch, 0
    for entry in range(pools.places.size):
        left[entry] = pools.places[entry]
    for person in range(states.susceptible.size if pools.places.size else 0):
        places = 2 * pools.of_cohort[rules.cohort[person]]
        if pick(draw(key, person), left[places + 1]) < left[places]:
            left[places] -= 1
            states.new_cases[drawn] = person
            drawn += 1
        left[places + 1] -= 1
    return drawn


@inlined
def forget_last_epidemic(states: States, clinic: Clinic, ledger: Ledger) -> None:
    for crowd in (states.front, states.fresh_sources, states.has_marked_front):
        empty(crowd)
    for entry in range(ledger.counts.size):
        ledger.counts[entry] = 0
    states.lengths[0] = states.lengths[1] = 0
    clear(clinic.stock)
    clear(clinic.passed_over)
    empty(clinic.open_places)
    stop_waits(clinic.waits)


@inlined
def forget_last_courses(campaigns: Campaigns, courses: Courses) -> None:
    for crowd in (courses.due_places, courses.newly_due, courses.begun_earlier):
        empty(crowd)
    for person in range(courses.wanes_on.size):
        courses.wanes_on[person] = campaigns.first_day
    for day in range(courses.first_to_wane.size):
        courses.first_to_wane[day] = NOBODY
    clear(courses.owing)
    stop_timers(courses.intervals)
    stop_waits(courses.second_waits)


@step
def list_initial_cases(rules: Rules, states: States, lanes: Lanes, epidemic: Word) -> int:
    """In each lane, the first susceptible people of one shuffle of the starters. Returns the list's length."""
    pool, size, counter = states.scratch, rules.starters.size, states.cases_wanted
    wanting = no_lanes(counter)
    digits = 0
    while rules.initial_cases >> digits:
        wanting = lanes
        store(counter, digits, wanting if rules.initial_cases >> digits & 1 else no_lanes(counter))
        digits += 1
    for place in range(size):
        pool[place] = rules.starters[place]
    key, place, cases = day_key(epidemic, FIRST_CASES, 0), 0, 0
    while place < size and some(wanting):
        shuffle_place(pool, 0, size, place, key)
        infected = load(states.susceptible, pool[place]) & wanting
        if some(infected):
            wanting = decrement(counter, 0, digits, infected)
            states.new_cases[cases] = pool[place]
            store(states.new_lanes, cases, infected)
            cases += 1
        place += 1
    return cases


@inlined
def shuffle_place(people: People, start: int, end: int, place: int, key: Word) -> None:
    """One step of a Fisher–Yates shuffle of `people[start:end]`, which settles who stands at this place in it."""
    here = uint64(start + place)
    other = here + pick(draw(key, place), end - int64(here))
    people[here], people[other] = people[other], people[here]
