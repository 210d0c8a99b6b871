"""Who catches the disease today, in every lane at once. Each way lists the new cases, and returns how many.

Every draw is a function of the day and the person or contact alone. So a draw that could change nothing in any lane
can be skipped, and a contact's draw can be made from either end, without changing any other.

The thresholds are those of level 1. At any other level the draws are sifted against a ceiling, and the few that pass
are held against their exact chance. So no threshold is ever rebuilt, however often the level moves.
"""

import math

import numpy as np
from numba import int64, uint64

from vaxtui.base.chance import CERTAIN, Word, draw, high, is_under, low, pick
from vaxtui.base.jit import inlined, step
from vaxtui.base.prefetch import prefetch
from vaxtui.engine.ahead import NOTE, are_hits_exact, draw_ahead, page_of
from vaxtui.engine.bits import ONE, add, add_range, empty, has, take_first
from vaxtui.engine.instructions import (
    HANDFUL,
    bit_count,
    likely_run,
    lowest_bit,
    lucky_run,
)
from vaxtui.engine.lanes import Lanes, load, no_lanes, some, store
from vaxtui.engine.layout import ALIKE, SOURCES, Clinic, Courses, Graph, Meetings, Rules, States
from vaxtui.engine.protection import protection_today, state_entry

NOBODY: Word = np.uint32(2**32 - 1)
TOO_MANY = -1
LOOK_AHEAD = 10
# The front is renewed where it has this many times as many people as the sources have contacts.
STALE = 0.5


@step
def meet_one(
    graph: Graph, rules: Rules, states: States, clinic: Clinic, courses: Courses | None, today: Meetings
) -> int:
    """Half of a person's draw says whether their one meeting would infect, and the other half whom they meet."""
    hits = pairs = cases = 0
    for word in range(states.at_risk.size):
        exposed = states.at_risk[word] & states.front[word]
        if exposed:
            exposed &= _hits_in_run(graph, today, 64 * word)
        while exposed:
            person, exposed = take_first(word, exposed)
            slot = _met(graph, person, draw(today.key, person))
            prefetch(graph.neighbours, slot)
            states.scratch[hits], states.scratch[hits + 1] = person, slot
            hits += 2
    # Few meetings are with a source, so they are sifted out first, with no branch to mispredict.
    for hit in range(0, hits, 2):
        states.scratch[pairs], states.scratch[pairs + 1] = states.scratch[hit], states.scratch[hit + 1]
        pairs += 2 * has(states.is_source, graph.neighbours[states.scratch[hit + 1]])
    for pair in range(0, pairs, 2):
        person, slot = uint64(states.scratch[pair]), uint64(states.scratch[pair + 1])
        infectious = load(states.infectious, graph.neighbours[slot])
        lanes = _passed_on(graph, rules, clinic, courses, today, person, slot, person, infectious)
        cases = list_case(states, cases, person, lanes)
    return cases


@step
def has_fewer_sources_than_exposed(graph: Graph, states: States) -> bool:
    """Whether it is cheaper today to draw from the sources outwards than for the exposed."""
    at_risk = in_front = unmarked = 0
    # The counts only grow, so with few sources the first words settle it.
    for first in range(0, states.at_risk.size, 64):
        for word in range(first, min(first + 64, states.at_risk.size)):
            at_risk += bit_count(states.at_risk[word])
            in_front += bit_count(states.at_risk[word] & states.front[word])
            unmarked += bit_count(_unmarked(states, word))
        exposed = in_front + unmarked * graph.neighbours.size // states.susceptible.size
        if states.lengths[SOURCES] < min(at_risk, exposed):
            return True
    return False


@step
def meet_all_outwards(
    graph: Graph, rules: Rules, states: States, clinic: Clinic, courses: Courses | None, today: Meetings, day: int
) -> int:
    """Of the hits among each source's contacts. Somebody may be listed more than once, so it can get `TOO_MANY`."""
    draw_ahead(graph, rules, states, day)
    notes, cases = states.ahead.notes, 0
    # At any other level, `_passed_on` does it.
    checks_hits = not are_hits_exact(graph, rules) and today.level == 1 and today.first_place == ALIKE
    last = states.ahead.page_ends[page_of(day)] - NOTE
    for note in range(page_of(day) * states.ahead.page_size, last + NOTE, NOTE):
        if cases > states.susceptible.size:
            return TOO_MANY
        later, sooner = min(note + 2 * NOTE * LOOK_AHEAD, last), min(note + NOTE * LOOK_AHEAD, last)
        prefetch(graph.neighbours, notes[later + 1] + lowest_bit(notes[later + 2]))
        prefetch(states.infectious, notes[sooner])
        prefetch(states.susceptible, graph.neighbours[notes[sooner + 1] + lowest_bit(notes[sooner + 2])])
        infectious = load(states.infectious, notes[note])
        hits = uint64(notes[note + 2])
        while hits:
            slot = uint64(notes[note + 1]) + lowest_bit(hits)
            hits &= hits - ONE
            person, inward = uint64(graph.neighbours[slot]), uint64(graph.reverse[slot])
            if checks_hits and not is_under(high(draw(today.key, inward)), graph.outward_infection[slot]):
                continue
            lanes = _passed_on(graph, rules, clinic, courses, today, inward, slot, person, infectious)
            cases = list_case(states, cases, person, lanes)
    return cases


@step
def meet_all_inwards(
    graph: Graph, rules: Rules, states: States, clinic: Clinic, courses: Courses | None, today: Meetings
) -> int:
    """Draw for the contacts of the exposed, 64 at a time straight through the slots, whoever they belong to."""
    if not _open_slots(graph, states):
        return 0
    last = -1
    person = NOBODY
    lanes = no_lanes(states.infectious)
    for word in range(states.open_slots.size):
        hits = states.open_slots[word]
        states.open_slots[word] = 0
        if hits:
            hits &= _hits_in_run(graph, today, 64 * word)
        while hits:
            slot, hits = take_first(word, hits)
            # A person's slots are side by side, so one entry gathers them all.
            is_next_person = graph.owners[slot] != person
            person = graph.owners[slot]
            last += is_next_person
            lanes = no_lanes(states.infectious) if is_next_person else lanes
            infectious = load(states.infectious, graph.neighbours[slot])
            lanes |= _passed_on(graph, rules, clinic, courses, today, slot, slot, uint64(person), infectious)
            states.new_cases[last] = person
            store(states.new_lanes, last, lanes)
    cases = 0
    for entry in range(last + 1):
        cases = list_case(states, cases, states.new_cases[entry], load(states.new_lanes, entry))
    return cases


@step
def mark_front(graph: Graph, states: States) -> None:
    """Add the neighbours of the new sources. It is put off until a day's draws need the front."""
    listed = 0
    for word in range(states.fresh_sources.size):
        unmarked = _unmarked(states, word)
        states.fresh_sources[word] = 0
        states.has_marked_front[word] |= unmarked
        while unmarked:
            states.scratch[listed], unmarked = take_first(word, unmarked)
            listed += 1
    for entry in range(listed):
        coming = graph.offsets[states.scratch[min(entry + LOOK_AHEAD, listed - 1)]]
        prefetch(graph.neighbours, coming)
        prefetch(graph.neighbours, coming + HANDFUL)
        person = uint64(states.scratch[entry])
        for slot in range(uint64(graph.offsets[person]), uint64(graph.offsets[person + ONE])):
            add(states.front, graph.neighbours[slot])


@step
def renew_front(graph: Graph, states: States) -> None:
    """Begin again from today's sources, if they are few. Otherwise it keeps all who ever had one beside them."""
    exposed = 0
    for word in range(states.front.size):
        exposed += bit_count(states.at_risk[word] & states.front[word])
    if exposed * states.susceptible.size > STALE * states.lengths[SOURCES] * graph.neighbours.size:
        for word in range(states.front.size):
            states.front[word] = states.has_marked_front[word] = 0
            states.fresh_sources[word] = states.is_source[word]


@step
def prune_front(graph: Graph, states: States) -> None:
    """Drop from the front whoever has no neighbour infectious in a lane in which they are susceptible.

    Only a neighbour's new onset, or their own loss of immunity or protection, can change that, and puts them back.
    """
    empty(states.has_marked_front)
    for word in range(states.front.size):
        exposed = states.at_risk[word] & states.front[word]
        states.front[word] = 0
        while exposed:
            person, exposed = take_first(word, exposed)
            lanes = load(states.susceptible, person)
            for slot in range(uint64(graph.offsets[person]), uint64(graph.offsets[person + ONE])):
                if some(lanes & load(states.infectious, graph.neighbours[slot])):
                    add(states.front, person)
                    break


@inlined
def _unmarked(states: States, word: int) -> Word:
    return states.fresh_sources[word] & states.is_source[word] & ~states.has_marked_front[word]


@inlined
def _met(graph: Graph, person: Word, luck: Word) -> Word:
    """The slot of their one meeting."""
    slot, last = uint64(graph.offsets[person]), uint64(graph.offsets[person + ONE]) - ONE
    if not graph.meeting.size:
        return slot + pick(luck, last + ONE - slot)
    while slot < last:
        middle = (slot + last) >> ONE
        slot, last = (slot, middle) if low(luck) < graph.meeting[middle] else (middle + ONE, last)
    return slot


@inlined
def _open_slots(graph: Graph, states: States) -> bool:
    """Mark the slots of everybody who is exposed, a run of consecutive people at a time. Returns whether any are."""
    is_anybody, people = False, uint64(states.susceptible.size)
    for word in range(states.at_risk.size):
        exposed = states.at_risk[word] & states.front[word]
        while exposed:
            # Adding the lowest bit carries through the first run of ones, and sets the bit after it.
            carried = exposed + (exposed & (~exposed + ONE))
            first = take_first(word, exposed)[0]
            after = take_first(word, carried)[0] if carried else uint64(64 * (word + 1))
            add_range(states.open_slots, graph.offsets[first], graph.offsets[min(after, people)])
            exposed &= carried
            is_anybody = True
    return is_anybody


@inlined
def _hits_in_run(graph: Graph, today: Meetings, first: int) -> Word:
    if today.level == 1:
        return lucky_run(today.key, graph.infection, first)
    return likely_run(today.key, graph.infection, first, today.ceiling)


@inlined
def _passed_on(
    graph: Graph,
    rules: Rules,
    clinic: Clinic,
    courses: Courses | None,
    today: Meetings,
    index: Word,
    slot: Word,
    person: Word,
    lanes: Lanes,
) -> Lanes:
    """Of the lanes in which the meeting of this hit is with a source, those where it infects.

    `index` is that of its draw, and `slot` either direction of its contact.
    """
    # A leaky vaccine is the same draw against a lower threshold: what gets past it would infect without it.
    if today.level == 1 and today.first_place == ALIKE:
        if courses is None:
            if rules.is_leaky and not is_under(high(draw(today.key, index)), graph.protected_infection[index]):
                lanes &= ~load(clinic.protected, person)
            return lanes
        if not rules.is_leaky or not some(lanes & load(clinic.protected, person)):
            return lanes
    cohort = int64(rules.cohort[person])
    luck = (int64(high(draw(today.key, index))) + 0.5) / CERTAIN
    hazard = float(graph.hazard[cohort]) * _level(graph, rules, today, slot)
    if graph.weights.size:
        hazard *= float(graph.weights[index])
    if not _infects(luck, hazard, 1.0):
        return no_lanes(clinic.protected)
    if rules.is_leaky:
        protection = protection_today(clinic, courses, person)
        for state in range(len(protection)):
            if not _infects(luck, hazard, float(graph.leak[state_entry(rules, person, state)])):
                lanes &= ~protection[state]
    return lanes


@inlined
def _level(graph: Graph, rules: Rules, today: Meetings, slot: Word) -> float:
    """Each part of a contact's weight has the level of its own place."""
    if today.first_place == ALIKE:
        return today.level
    level, first_share = 0.0, int64(graph.mix[slot]) * graph.places
    for place in range(graph.places):
        level += graph.mix_shares[first_share + place] * rules.place_levels[today.first_place + place]
    return level


@inlined
def _infects(luck: float, hazard: float, leak: float) -> bool:
    """Whether luck is under leak × (1 − exp(−hazard)). The first terms of the series settle nearly every case."""
    at_least = hazard - hazard * hazard / 2
    if luck < leak * at_least:
        return True
    at_most = at_least + hazard * hazard * hazard / 6
    return not luck >= leak * at_most and luck < leak * -math.expm1(-hazard)


@inlined
def list_case(states: States, cases: int, person: Word, lanes: Lanes) -> int:
    """Write the entry either way, and keep it only if the person is susceptible in one of the lanes."""
    lanes &= load(states.susceptible, person)
    states.new_cases[cases] = person
    store(states.new_lanes, cases, lanes)
    return cases + some(lanes)
