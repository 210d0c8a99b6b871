"""The course of an infection, in every lane at once: latent stages, infectious ones, its end, and waning immunity.

A person has one draw a day for this. Its upper half says whether they leave their stage, whichever that is in a lane,
and its lower half whether an infection that ends is fatal.
"""

from numba import int64, uint64

from vaxtui.base.chance import Word, draw, is_under, low
from vaxtui.base.events import (
    EARLIER_REMOVALS,
    EARLIER_VICTIMS,
    IMMUNITY_LOSSES,
    INFECTIONS,
    INFECTIONS_WHILE,
    INITIAL_CASES,
    ONSETS,
    REMOVALS,
    REMOVALS_WHILE,
    VICTIMS,
)
from vaxtui.base.jit import inlined, step
from vaxtui.base.prefetch import prefetch
from vaxtui.engine.bits import (
    ONE,
    ZERO,
    add,
    day_key,
    has,
    is_counted,
    keep_if,
    log,
    record,
    record_by_state,
    take_first,
)
from vaxtui.engine.instructions import HANDFUL, handful, lucky_handful, lucky_run
from vaxtui.engine.lanes import Lanes, load, no_lanes, some, store
from vaxtui.engine.layout import (
    ADMISSION,
    CARRIERS,
    SOURCES,
    Clinic,
    Courses,
    Ledger,
    People,
    Rings,
    Rules,
    States,
    Thresholds,
    Wards,
)
from vaxtui.engine.protection import (
    forget_protection,
    leave_susceptible,
    protect_again,
    protection_today,
    protection_when_infected,
    put_at_risk,
    remember_protection,
    unspared,
)
from vaxtui.engine.second_doses import cancel_second_dose
from vaxtui.engine.tracing import note_onset
from vaxtui.engine.wards import draw_admission

LOOK_AHEAD = 12


@step
def wane(
    rules: Rules,
    states: States,
    clinic: Clinic,
    courses: Courses | None,
    ledger: Ledger,
    waning: Thresholds,
    lasting: Word,
    key: Word,
) -> None:
    """Turn recovered people susceptible."""
    for word in range(states.at_risk.size):
        losing = lucky_run(key, waning, 64 * word)
        while losing:
            person, losing = take_first(word, losing)
            lanes = load(states.recovered, person)
            if some(lanes):
                store(states.recovered, person, no_lanes(states.recovered))
                store(states.susceptible, person, load(states.susceptible, person) | lanes)
                put_at_risk(rules, states, person)
                log(ledger, IMMUNITY_LOSSES, person)
                if rules.imperfect:
                    protect_again(rules, states, clinic, courses, lasting, person, lanes)


@step
def advance_infectious(
    rules: Rules, states: States, clinic: Clinic, courses: Courses | None, ledger: Ledger, key: Word
) -> None:
    movers = _list_movers(states.sources, states.lengths[SOURCES], key, rules.infectious_progress, states.scratch)
    # From the end, so that whoever fills a gap in the list has had their turn.
    for mover in range(movers - 1, -1, -1):
        coming = states.sources[states.scratch[max(mover - LOOK_AHEAD, 0)]]
        prefetch(states.infectious, coming)
        prefetch(rules.cohort, coming)
        entry = states.scratch[mover]
        person = uint64(states.sources[entry])
        first = _first_stage(rules, person) + rules.latent_stages
        into_last, earlier = _shift(states, first, rules.infectious_stages - 1)
        staying = into_last | earlier
        ending = load(states.infectious, person) & ~staying
        _end_infection(rules, states, clinic, courses, ledger, key, person, ending)
        store(states.infectious, person, staying)
        keep_if(states.is_source, person, some(staying))
        _unlist_unless(states, states.sources, SOURCES, entry, some(staying))


@step
def advance_latent(rules: Rules, states: States, rings: Rings | None, ledger: Ledger, key: Word) -> None:
    """It comes after the infectious have moved, so that nobody moves twice in a day."""
    movers = _list_movers(states.carriers, states.lengths[CARRIERS], key, rules.latent_progress, states.scratch)
    for mover in range(movers - 1, -1, -1):
        coming = states.carriers[states.scratch[max(mover - LOOK_AHEAD, 0)]]
        prefetch(states.stages, _first_stage(rules, coming))
        prefetch(states.infectious, coming)
        prefetch(rules.cohort, coming)
        entry = states.scratch[mover]
        person = uint64(states.carriers[entry])
        leaving, staying = _shift(states, _first_stage(rules, person), rules.latent_stages)
        if some(leaving):
            _turn_infectious(rules, states, rings, ledger, person, leaving)
        _unlist_unless(states, states.carriers, CARRIERS, entry, some(staying))


@step
def infect(
    rules: Rules,
    states: States,
    clinic: Clinic,
    courses: Courses | None,
    rings: Rings | None,
    ledger: Ledger,
    wards: Wards,
    epidemic: Word,
    index: int,
    day: int,
    cases: int,
) -> None:
    """Infect the listed people. It comes last, so that they neither infect nor move on before tomorrow."""
    are_initial = day == 0 and not rules.has_past
    counts_protected = rules.imperfect and is_counted(ledger, INFECTIONS_WHILE)
    draws_admissions = wards.days > 0 and day <= rules.days
    admission_key = day_key(epidemic, ADMISSION, day) if draws_admissions else epidemic
    for case in range(cases):
        coming = states.new_cases[min(case + LOOK_AHEAD, cases - 1)]
        prefetch(states.stages, _first_stage(rules, coming))
        prefetch(rules.cohort, coming)
        person = uint64(states.new_cases[case])
        lanes = load(states.new_lanes, case) & load(states.susceptible, person)
        if not some(lanes):  # They are listed twice.
            continue
        leave_susceptible(states, person, lanes)
        record(rules, ledger, INFECTIONS, person, lanes)
        if counts_protected:
            record_by_state(rules, ledger, INFECTIONS_WHILE, person, lanes, protection_today(clinic, courses, person))
        if courses is not None:
            remember_protection(clinic, courses, person, lanes)
        if draws_admissions:
            page = index * wards.days + day
            draw_admission(rules, clinic, courses, wards, ledger, admission_key, page, person, lanes)
        if are_initial:
            record(rules, ledger, INITIAL_CASES, person, lanes)
        if are_initial or not rules.latent_stages:
            _turn_infectious(rules, states, rings, ledger, person, lanes)
        else:
            first, latent = _first_stage(rules, person), no_lanes(states.stages)
            for stage in range(first, first + rules.latent_stages):
                latent |= load(states.stages, stage)
            store(states.stages, first, load(states.stages, first) | lanes)
            _list_unless(states, states.carriers, CARRIERS, person, some(latent))


@inlined
def _turn_infectious(
    rules: Rules, states: States, rings: Rings | None, ledger: Ledger, person: Word, lanes: Lanes
) -> None:
    infectious = load(states.infectious, person)
    store(states.infectious, person, infectious | lanes)
    if rules.infectious_stages > 1:
        stage = _first_stage(rules, person) + rules.latent_stages
        store(states.stages, stage, load(states.stages, stage) | lanes)
    _list_unless(states, states.sources, SOURCES, person, some(infectious))
    add(states.is_source, person)
    add(states.fresh_sources, person)
    record(rules, ledger, ONSETS, person, lanes)
    if rings is not None:
        note_onset(rings, person, lanes)


@inlined
def _end_infection(
    rules: Rules,
    states: States,
    clinic: Clinic,
    courses: Courses | None,
    ledger: Ledger,
    key: Word,
    person: Word,
    lanes: Lanes,
) -> None:
    cohort = rules.cohort[person]
    fate = low(draw(key, person))
    dead = no_lanes(states.infectious)
    is_inherited = rules.has_past and has(states.inherited, person) > 0
    if is_inherited:
        keep_if(states.inherited, person, not some(lanes))
    record(rules, ledger, EARLIER_REMOVALS if is_inherited else REMOVALS, person, lanes)
    if rules.imperfect and not is_inherited and is_counted(ledger, REMOVALS_WHILE):
        record_by_state(rules, ledger, REMOVALS_WHILE, person, lanes, protection_when_infected(clinic, courses, person))
    if is_under(fate, rules.death[cohort]):
        dead = lanes
        if rules.imperfect:
            protection = protection_when_infected(clinic, courses, person)
            dead = unspared(rules, rules.protected_death, protection, person, fate, dead)
        if courses is not None and rules.doses == 2:
            cancel_second_dose(courses, person, dead)
        if not rules.screens:
            store(clinic.dosed, person, load(clinic.dosed, person) | dead)
        record(rules, ledger, EARLIER_VICTIMS if is_inherited else VICTIMS, person, dead)
    if rules.wanes:
        store(states.recovered, person, load(states.recovered, person) | (lanes & ~dead))
        if courses is not None:
            forget_protection(courses, person, lanes)


@inlined
def _first_stage(rules: Rules, person: Word) -> int:
    return int64(person) * (rules.latent_stages + rules.infectious_stages - 1)


@inlined
def _shift(states: States, first: int, stages: int) -> tuple[Lanes, Lanes]:
    """Move every lane on by one of these stages. Returns the lanes that left the last, and those still in them."""
    moving = staying = no_lanes(states.stages)
    for stage in range(first, first + stages):
        arriving, moving = moving, load(states.stages, stage)
        store(states.stages, stage, arriving)
        staying |= arriving
    return moving, staying


@step
def _list_movers(people: People, length: int, key: Word, threshold: Word, movers: People) -> int:
    """The entries of a list of people whose draw is under the threshold, in rising order."""
    found = 0
    for word in range(-(-length // 64)):
        first, moving = 64 * word, ZERO
        for part in range(0, min(64, length - first), HANDFUL):
            moving |= lucky_handful(key, handful(people, first + part), threshold) << uint64(part)
        if length - first < 64:
            moving &= (ONE << uint64(length - first)) - ONE
        while moving:
            movers[found], moving = take_first(word, moving)
            found += 1
    return found


@inlined
def _list_unless(states: States, people: People, which: int, person: Word, is_listed: bool) -> None:
    """Written either way, so that there is no branch to mispredict."""
    people[states.lengths[which]] = person
    states.lengths[which] += not is_listed


@inlined
def _unlist_unless(states: States, people: People, which: int, entry: Word, stays: bool) -> None:
    states.lengths[which] -= not stays
    people[entry] = people[uint64(entry) if stays else uint64(states.lengths[which])]
