"""A day of the disease, in every lane at once.

Every draw is a function of the day and the person or contact alone. So a draw that could change nothing in any
lane can be skipped, and a draw can be made twice, without changing any other.
"""

from numba import int64, uint64

from vaxtui.chance import Word, draw, high, low, pick
from vaxtui.engine.bits import (
    ONE,
    Counts,
    add,
    day_key,
    has,
    keep_if,
    lucky,
    lucky_people,
    of_group,
    record,
    take_first,
)
from vaxtui.engine.dosing import protect
from vaxtui.engine.lanes import Lanes, load, lowest_bit, no_lanes, some, store
from vaxtui.engine.layout import (
    CONTACT,
    INFECTIONS,
    PROTECTED_REMOVALS,
    REMOVAL,
    REMOVALS,
    VICTIMS,
    WANING,
    Clinic,
    Graph,
    Ledger,
    Rules,
    States,
)
from vaxtui.jit import inlined, step

# Contacts drawn together under "all": two vectors' worth, and about one person's.
STRIDE = 16


@step
def meet_one(graph: Graph, rules: Rules, states: States, clinic: Clinic, epidemic: Word, day: int) -> int:
    """List who catches the disease from the one neighbour they meet. Returns the list's length.

    Half of a person's draw says whether a meeting would infect, and the other half whom they meet.
    """
    key, pairs, cases = day_key(epidemic, CONTACT, day), 0, 0
    # Few meetings are with a source, so they are sifted out first, with no branch to mispredict.
    for word in range(states.at_risk.size):
        exposed = states.at_risk[word] & states.front[word]
        if exposed:
            exposed &= lucky_people(key, word, graph.elderly, rules.infection)
        while exposed:
            person, exposed = take_first(word, exposed)
            states.new_cases[uint64(pairs)] = person
            pairs += has(states.sources, _met(graph, person, draw(key, person)))
    for pair in range(pairs):
        person = uint64(states.new_cases[uint64(pair)])
        luck = draw(key, person)
        caught = load(states.susceptible, person) & load(states.infected, _met(graph, person, luck))
        if rules.imperfect and high(luck) >= of_group(rules.protected_infection, has(graph.elderly, person)):
            caught &= ~load(clinic.protected, person)
        cases = _list_case(states, cases, person, caught)
    return cases


@step
def meet_all(graph: Graph, rules: Rules, states: States, clinic: Clinic, epidemic: Word, day: int) -> int:
    """List who catches the disease from any neighbour, each with a draw of its own. Returns the list's length."""
    key, cases = day_key(epidemic, CONTACT, day), 0
    for word in range(states.at_risk.size):
        exposed = states.at_risk[word] & states.front[word]
        while exposed:
            person, exposed = take_first(word, exposed)
            group = has(graph.elderly, person)
            caught = _reached(graph, states, key, person, of_group(rules.infection, group))
            if rules.imperfect and some(caught & load(clinic.protected, person)):
                # The same draws against a lower threshold: what gets past a leaky vaccine would infect without it.
                leaked = _reached(graph, states, key, person, of_group(rules.protected_infection, group))
                caught &= leaked | ~load(clinic.protected, person)
            cases = _list_case(states, cases, person, caught & load(states.susceptible, person))
    return cases


@step
def wane(graph: Graph, rules: Rules, states: States, clinic: Clinic, epidemic: Word, day: int) -> None:
    """Turn recovered people susceptible."""
    key = day_key(epidemic, WANING, day)
    for word in range(states.at_risk.size):
        waning = lucky_people(key, word, graph.elderly, rules.waning)
        while waning:
            person, waning = take_first(word, waning)
            if int64(person) < states.recovered.size and some(load(states.recovered, person)):
                lanes = load(states.recovered, person)
                store(states.recovered, person, no_lanes(states.recovered))
                store(states.susceptible, person, load(states.susceptible, person) | lanes)
                add(states.at_risk, person)
                if rules.imperfect:
                    # A dose whose delay ended during an infection starts to work now.
                    overdue = lanes & load(clinic.dosed, person) & ~load(clinic.waiting, person)
                    protect(graph, rules, states, clinic, epidemic, person, overdue)


@step
def remove(
    graph: Graph, rules: Rules, states: States, clinic: Clinic, ledger: Ledger, counts: Counts, epidemic: Word, day: int
) -> bool:
    """End infections: half of a person's draw says whether, the other half how. Returns whether any go on."""
    key, still_infected = day_key(epidemic, REMOVAL, day), False
    for word in range(states.sources.size):
        if not states.sources[word]:
            continue
        leaving = states.sources[word] & lucky(key, 64 * word, 64, rules.removal)
        states.sources[word] &= ~leaving
        still_infected |= states.sources[word] != 0
        while leaving:
            person, leaving = take_first(word, leaving)
            group, fate = has(graph.elderly, person), low(draw(key, person))
            lanes, dead = load(states.infected, person), no_lanes(states.infected)
            store(states.infected, person, dead)
            record(ledger, counts, REMOVALS, day, group, lanes)
            if rules.imperfect:
                record(ledger, counts, PROTECTED_REMOVALS, day, group, lanes & load(clinic.protected, person))
            if fate < of_group(rules.death, group):
                dead = lanes
                if rules.imperfect and fate >= of_group(rules.protected_death, group):
                    dead &= ~load(clinic.protected, person)
                record(ledger, counts, VICTIMS, day, group, dead)
            if rules.wanes:
                store(states.recovered, person, load(states.recovered, person) | (lanes & ~dead))
    return still_infected


@step
def infect(graph: Graph, states: States, ledger: Ledger, counts: Counts, cases: int, day: int) -> None:
    """Infect the listed people. It comes last, so that they neither infect nor recover before tomorrow."""
    for case in range(cases):
        person, lanes = uint64(states.new_cases[uint64(case)]), load(states.new_lanes, case)
        spared = load(states.susceptible, person) & ~lanes
        store(states.susceptible, person, spared)
        keep_if(states.at_risk, person, some(spared))
        store(states.infected, person, load(states.infected, person) | lanes)
        add(states.sources, person)
        record(ledger, counts, INFECTIONS, day, has(graph.elderly, person), lanes)
        if not has(states.has_been_source, person):
            add(states.has_been_source, person)
            for slot in range(uint64(graph.offsets[person]), uint64(graph.offsets[person + ONE])):
                add(states.front, graph.neighbours[slot])


@inlined
def _met(graph: Graph, person: Word, luck: Word) -> Word:
    start = uint64(graph.offsets[person])
    return graph.neighbours[start + pick(luck, graph.offsets[person + ONE] - start)]


@inlined
def _reached(graph: Graph, states: States, key: Word, person: Word, limit: Word) -> Lanes:
    """The lanes in which one of the contacts whose draws are below the limit is infected."""
    lanes = no_lanes(states.infected)
    slot, end = uint64(graph.offsets[person]), uint64(graph.offsets[person + ONE])
    while slot < end:
        hits = lucky(key, slot, STRIDE, limit) & ((ONE << min(end - slot, uint64(STRIDE))) - ONE)
        while hits:
            lanes |= load(states.infected, graph.neighbours[slot + lowest_bit(hits)])
            hits &= hits - ONE
        slot += uint64(STRIDE)
    return lanes


@inlined
def _list_case(states: States, cases: int, person: Word, lanes: Lanes) -> int:
    """Write the entry either way, and keep it only if it has a lane."""
    states.new_cases[uint64(cases)] = person
    store(states.new_lanes, cases, lanes)
    return cases + some(lanes)
