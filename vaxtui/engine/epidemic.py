"""The engine's main kernel: a run of epidemics, each under every strategy of a batch."""

from vaxtui.base.chance import Word, draw
from vaxtui.base.events import DOSES, END_OF_DAY
from vaxtui.base.jit import inlined, kernel, step
from vaxtui.engine.ahead import MOST_LEVEL, foresee, forget_ahead, meetings_on
from vaxtui.engine.bits import day_key, log
from vaxtui.engine.course import advance_infectious, advance_latent, infect, wane
from vaxtui.engine.dosing import give_doses
from vaxtui.engine.imports import list_imports
from vaxtui.engine.lanes import load
from vaxtui.engine.layout import (
    CARRIERS,
    PROGRESS,
    SOURCES,
    WANING,
    Campaigns,
    Clinic,
    Counts,
    Courses,
    Graph,
    Ledger,
    Meetings,
    Rings,
    Rules,
    Start,
    States,
    Wards,
)
from vaxtui.engine.lines import draw_queues, reopen_queues
from vaxtui.engine.onset import list_initial_cases, reset, reset_courses
from vaxtui.engine.protection import end_waits, wane_protection
from vaxtui.engine.second_doses import count_owed, fall_due
from vaxtui.engine.spread import (
    TOO_MANY,
    has_fewer_sources_than_exposed,
    mark_front,
    meet_all_inwards,
    meet_all_outwards,
    meet_one,
    prune_front,
    renew_front,
)
from vaxtui.engine.start import restore, resume_courses
from vaxtui.engine.tracing import reset_rings, trace, turn_page
from vaxtui.engine.wards import has_room, note_admissions_due

# Under "all", a stalled epidemic would go on drawing for everybody who is shielded in some lane. Pruning them costs
# about as much as a day does, so it is done every few days, and only while under one person in this many is infected.
PRUNING_DAYS, STALLED = 4, 16
RENEWING_DAYS = 8


@kernel
def run_epidemics(
    graph: Graph,
    rules: Rules,
    campaigns: Campaigns,
    start: Start,
    states: States,
    clinic: Clinic,
    courses: Courses | None,
    rings: Rings | None,
    ledger: Ledger,
    wards: Wards,
    key: Word,
    first: int,
    count: int,
    last_day: int,
) -> int:
    """Run epidemics `first`, `first` + 1, …, and follow each past `rules.days` while it lasts, up to `last_day`.

    Returns how many were run: all, unless the wards' notes fill up.
    """
    inputs = graph, rules, campaigns, start
    for index in range(count):
        if not has_room(wards, ledger, index, last_day):
            return index
        _run_epidemic(*inputs, states, clinic, courses, rings, ledger, wards, draw(key, first + index), index, last_day)
    return count


@inlined
def _run_epidemic(
    graph: Graph,
    rules: Rules,
    campaigns: Campaigns,
    start: Start,
    states: States,
    clinic: Clinic,
    courses: Courses | None,
    rings: Rings | None,
    ledger: Ledger,
    wards: Wards,
    epidemic: Word,
    index: int,
    last_day: int,
) -> None:
    lanes, day, is_going = load(campaigns.lanes, 0), 0, True
    has_imports, days_with_cases = rules.import_hazard > 0, int(rules.has_past)
    lasting = start.key if rules.has_past else epidemic
    if rules.has_past:
        restore(rules, start, states, clinic, ledger, lanes)
    else:
        reset(rules, states, clinic, ledger, lanes, epidemic)
    forget_ahead(states.ahead)
    # These look people up in every queue, and so can't wait for a dose to reach it.
    draw_queues(rules, campaigns, clinic, epidemic, lasting, rings is not None or (rules.has_past and rules.doses == 2))
    if courses is not None:
        if rules.has_past:
            resume_courses(rules, campaigns, start, clinic, courses, ledger)
        else:
            reset_courses(rules, campaigns, states, clinic, courses, ledger, epidemic)
    if rings is not None:
        reset_rings(campaigns, start, clinic, rings)
    while day <= rules.days or (is_going and day <= last_day):
        # With nobody infected in any lane, all that can still change is who gets the remaining doses.
        if is_going or ledger.first_row[DOSES] >= 0:
            if rings is not None:
                if day:
                    turn_page(rings, day)
                if day <= rules.days:
                    trace(graph, rules, campaigns, states, clinic, rings, ledger, epidemic, day)
            vaccinate(rules, campaigns, states, clinic, courses, rings, ledger, lasting, day)
            cases = list_initial_cases(rules, states, lanes, epidemic) if day == 0 else 0
            if rules.meets_all:
                foresee(graph, rules, states.ahead, epidemic, day)
            today = meetings_on(graph, rules, epidemic, day)
            if day and states.lengths[SOURCES] and today.level > 0:
                cases = _meet(graph, rules, states, clinic, courses, today, day)
            if has_imports and 1 <= day <= rules.days:
                cases = list_imports(rules, states, clinic, courses, epidemic, day, cases)
            if day:
                move_on(graph, rules, states, clinic, courses, rings, ledger, epidemic, lasting, day)
            infect(rules, states, clinic, courses, rings, ledger, wards, epidemic, index, day, cases)
            if wards.due.size:
                note_admissions_due(wards, ledger, wards.first_rows[index] + day)
                days_with_cases = day + 1 if cases else days_with_cases
            is_infected = states.lengths[SOURCES] + states.lengths[CARRIERS] > 0
            is_going = is_infected or (has_imports and day < rules.days)
        log(ledger, END_OF_DAY, 0)
        if day <= rules.days:
            write_diary(ledger, index * (rules.days + 1) + day)
        if day == rules.days:
            if courses is not None:
                count_owed(rules, courses, ledger)
            _write_totals(ledger, ledger.by_last_day, index)
        day += 1
    if last_day > rules.days:
        _write_totals(ledger, ledger.in_the_end, index)
    if wards.due.size:
        wards.first_rows[index + 1] = wards.first_rows[index] + days_with_cases


@inlined
def vaccinate(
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
    """What comes before a day's infections."""
    if courses is not None and rules.waning_hazard:
        wane_protection(rules, states, clinic, courses, ledger, lasting, day)
    if courses is not None and rules.doses == 2:
        fall_due(clinic, courses, ledger, day)
    if day == campaigns.first_day or (rules.wanes and rules.screens):
        reopen_queues(campaigns, clinic)
    if day - campaigns.first_day < campaigns.has_doses.size and campaigns.has_doses[day - campaigns.first_day]:
        give_doses(rules, campaigns, states, clinic, courses, rings, ledger, lasting, day)
    if rules.waits:
        end_waits(rules, states, clinic, courses, ledger, clinic.waits, lasting, day, rules.doses == 1)
        if courses is not None and rules.doses == 2:
            end_waits(rules, states, clinic, courses, ledger, courses.second_waits, lasting, day, True)


@inlined
def move_on(
    graph: Graph,
    rules: Rules,
    states: States,
    clinic: Clinic,
    courses: Courses | None,
    rings: Rings | None,
    ledger: Ledger,
    epidemic: Word,
    lasting: Word,
    day: int,
) -> None:
    """A day in the course of those who were infected before it."""
    if rules.wanes:
        wane(rules, states, clinic, courses, ledger, graph.waning, lasting, day_key(epidemic, WANING, day))
    advance_infectious(rules, states, clinic, courses, ledger, day_key(epidemic, PROGRESS, day))
    advance_latent(rules, states, rings, ledger, day_key(epidemic, PROGRESS, day))


@inlined
def _meet(
    graph: Graph, rules: Rules, states: States, clinic: Clinic, courses: Courses | None, today: Meetings, day: int
) -> int:
    if rules.meets_all and today.level <= MOST_LEVEL and has_fewer_sources_than_exposed(graph, states):
        cases = meet_all_outwards(graph, rules, states, clinic, courses, today, day)
        if cases != TOO_MANY:
            return cases
    if not rules.meets_all and day % RENEWING_DAYS == 0:
        renew_front(graph, states)
    mark_front(graph, states)
    if not rules.meets_all:
        return meet_one(graph, rules, states, clinic, courses, today)
    cases = meet_all_inwards(graph, rules, states, clinic, courses, today)
    if day % PRUNING_DAYS == 0 and cases * STALLED < states.susceptible.size:
        prune_front(graph, states)
    return cases


@step
def _write_totals(ledger: Ledger, totals: Counts, epidemic: int) -> None:
    rows = ledger.counts.size // ledger.width
    for row in range(rows):
        for lane in range(ledger.lanes):
            totals[(epidemic * rows + row) * ledger.lanes + lane] = ledger.counts[row * ledger.width + lane]


@inlined
def write_diary(ledger: Ledger, page: int) -> None:
    terms = ledger.diary_terms
    for term in range(0, terms.size, 3):
        column, row = (page * ledger.diary_columns + terms[term]) * ledger.lanes, terms[term + 1] * ledger.width
        factor = terms[term + 2]
        for lane in range(ledger.lanes):
            ledger.diary[column + lane] += factor * ledger.counts[row + lane]
