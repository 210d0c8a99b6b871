"""The kernel of a past: one lane, in which each day has as many infections as it is told to have.

They fall on people in proportion to their risk, so those with many contacts go first, as in a free epidemic. All else
is the main kernel's own steps, on the days up to 0.
"""

import math

from numba import uint64

from vaxtui.base.chance import Word, draw, uniform
from vaxtui.base.events import END_OF_DAY
from vaxtui.base.jit import inlined, kernel, step
from vaxtui.disease.transmission import Values
from vaxtui.engine.bits import day_key, log
from vaxtui.engine.course import infect
from vaxtui.engine.epidemic import move_on, vaccinate, write_diary
from vaxtui.engine.lanes import load, some
from vaxtui.engine.layout import (
    SOURCES,
    STEERING,
    Campaigns,
    Clinic,
    Courses,
    Graph,
    Ledger,
    Numbers,
    Rings,
    Rules,
    States,
    Steering,
    Wards,
)
from vaxtui.engine.lines import draw_queues
from vaxtui.engine.onset import reset, reset_courses
from vaxtui.engine.protection import protection_today, state_entry
from vaxtui.engine.spread import list_case
from vaxtui.engine.tracing import forget_onsets, turn_page

# A hazard is noted under its binary order, from 2 ** LEAST_ORDER up.
ORDERS, LEAST_ORDER = 32, -24


@kernel
def run_past(
    graph: Graph,
    rules: Rules,
    campaigns: Campaigns,
    states: States,
    clinic: Clinic,
    courses: Courses | None,
    rings: Rings | None,
    ledger: Ledger,
    wards: Wards,
    steering: Steering,
    key: Word,
    met: Values,
    candidates: Numbers,
    waits: Values,
) -> None:
    """The last three are room, by person. `met` has the weight of their contacts who are infectious today, or 0."""
    reset(rules, states, clinic, ledger, load(campaigns.lanes, 0), key)
    if courses is not None:
        reset_courses(rules, campaigns, states, clinic, courses, ledger, key)
    draw_queues(rules, campaigns, clinic, key, key, False)
    if rings is not None:
        forget_onsets(rings)
    for page in range(steering.wanted.size):
        day, wanted = campaigns.first_day + page, steering.wanted[page]
        if rings is not None:  # Nobody is traced before today, but the last onsets are kept.
            turn_page(rings, day)
        vaccinate(rules, campaigns, states, clinic, courses, None, ledger, key, day)
        steering.infectious[page] = states.lengths[SOURCES]
        luck, cases = day_key(key, STEERING, day), 0
        if wanted or -day < steering.exposed.size // ORDERS:
            exposed = _list_exposed(graph, rules, states, steering, met, candidates)
            _wait_for_contacts(graph, rules, clinic, courses, steering, met, candidates[:exposed], waits, luck, day)
            cases = _list_soonest(states, candidates[:exposed], waits, wanted, cases)
            if cases < wanted:
                others = _wait_for_outside(graph, rules, states, clinic, courses, met, candidates, waits, luck)
                steering.from_outside[page] = min(wanted - cases, others)
                cases = _list_soonest(states, candidates[:others], waits, wanted - cases, cases)
                for person in range(met.size):
                    met[person] = 0.0
            else:
                for person in candidates[:exposed]:
                    met[person] = 0.0
        move_on(graph, rules, states, clinic, courses, rings, ledger, key, key, day)
        infect(rules, states, clinic, courses, rings, ledger, wards, key, 0, day, cases)
        log(ledger, END_OF_DAY, 0)
        write_diary(ledger, page)


@step
def _list_exposed(graph: Graph, rules: Rules, states: States, steering: Steering, met: Values, found: Numbers) -> int:
    """Those who can be infected and have an infectious contact. Returns how many."""
    exposed = 0
    for entry in range(states.lengths[SOURCES]):
        source = states.sources[entry]
        for slot in range(graph.offsets[source], graph.offsets[source + 1]):
            person = graph.neighbours[slot]
            if _is_open_to_it(graph, rules, states, person):
                if met[person] == 0:
                    found[exposed] = person
                    exposed += 1
                met[person] += steering.contact_weights[slot] if steering.contact_weights.size else 1.0
    return exposed


@step
def _wait_for_contacts(
    graph: Graph,
    rules: Rules,
    clinic: Clinic,
    courses: Courses | None,
    steering: Steering,
    met: Values,
    exposed: Numbers,
    waits: Values,
    luck: Word,
    day: int,
) -> None:
    """Exponential waits in rising order are draws in proportion to risk.

    A day's chance of infection is `reach` × (1 − exp(−level × `hazard`)), and the risk is their product.
    """
    for entry in range(exposed.size):
        person = exposed[entry]
        hazard, reach = graph.hazard[rules.cohort[person]], 1.0
        if rules.meets_all:
            hazard *= met[person] * _leak(graph, rules, clinic, courses, person)
        else:
            reach = met[person] / steering.strengths[person] * _leak(graph, rules, clinic, courses, person)
        waits[entry] = -math.log(uniform(draw(luck, person))) / (reach * hazard)
        if -day < steering.exposed.size // ORDERS:
            order = int(min(max(math.log2(hazard) - LEAST_ORDER, 0), ORDERS - 1))
            steering.exposed[-day * ORDERS + order] += reach
            steering.hazards[-day * ORDERS + order] += reach * hazard


@step
def _wait_for_outside(
    graph: Graph,
    rules: Rules,
    states: States,
    clinic: Clinic,
    courses: Courses | None,
    met: Values,
    found: Numbers,
    waits: Values,
    luck: Word,
) -> int:
    """For all who can be infected but have no infectious contact. Returns how many."""
    others = 0
    for person in range(met.size):
        if met[person] == 0 and _is_open_to_it(graph, rules, states, person):
            risk = graph.hazard[rules.cohort[person]] * _leak(graph, rules, clinic, courses, person)
            found[others] = person
            waits[others] = -math.log(uniform(draw(luck, person))) / risk
            others += 1
    return others


@step
def _list_soonest(states: States, candidates: Numbers, waits: Values, wanted: int, cases: int) -> int:
    """Add those with the shortest waits to the new cases. Returns the list's new length."""
    wanted = min(wanted, candidates.size)
    _put_soonest_first(candidates, waits, wanted)
    for person in candidates[:wanted]:
        cases = list_case(states, cases, uint64(person), load(states.susceptible, person))
    return cases


@inlined
def _put_soonest_first(candidates: Numbers, waits: Values, wanted: int) -> None:
    """Quickselect. numba's own would allocate each day, and takes seconds to compile."""
    first, after = 0, candidates.size
    while first < wanted < after:
        pivot, place = waits[after - 1], first
        for entry in range(first, after):
            if waits[entry] < pivot or entry == after - 1:
                waits[entry], waits[place] = waits[place], waits[entry]
                candidates[entry], candidates[place] = candidates[place], candidates[entry]
                place += 1
        first, after = (place, after) if place <= wanted else (first, place - 1)


@inlined
def _is_open_to_it(graph: Graph, rules: Rules, states: States, person: int) -> bool:
    return bool(some(load(states.susceptible, person)) and graph.hazard[rules.cohort[person]] > 0)


@inlined
def _leak(graph: Graph, rules: Rules, clinic: Clinic, courses: Courses | None, person: int) -> float:
    if rules.is_leaky:
        protection = protection_today(clinic, courses, person)
        for state in range(len(protection)):
            if some(protection[state]):
                return float(graph.leak[state_entry(rules, person, state)])
    return 1.0
