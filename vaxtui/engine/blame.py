"""Who infects whom, for ranking people by the harm downstream of them.

This only proposes rankings, and the exact engine judges them. So it may cut corners: everybody is infected at most
once, and under "one" the chances of infection from a person's neighbours are taken as independent.

A contact's wait for infection is in exposure: days, each counted by its level.
"""

import math
from typing import NamedTuple

import numpy as np
from numba import int64, uint64
from numpy.typing import NDArray

from vaxtui.base.chance import Word, draw, pick, uniform
from vaxtui.base.jit import inlined, kernel
from vaxtui.disease.transmission import Values
from vaxtui.engine.imports import next_import
from vaxtui.engine.layout import People

# The infector of an initial case or an import.
NOBODY = -1


class Period(NamedTuple):
    stages: int
    progress: float  # the daily chance of leaving each


class BlameModel(NamedTuple):
    """Arrays are by person, unless they say otherwise."""

    offsets: NDArray[np.uint32]
    neighbours: People
    hazard: Values  # by slot: −log(1 − the daily chance that its owner infects the neighbour)
    starters: People
    initial_cases: int
    import_hazard: float
    last_import_day: int
    days: int
    exposure: Values  # by day: the running sum of the levels; empty if all are 1
    latent: Period
    infectious: Period
    ended_within: Values  # by the number of days since the onset
    immune: Values
    harm: Values  # what a finished infection adds to the objective
    harm_at_once: bool  # the harm is the infection itself, not its end
    protected_from: NDArray[np.int32]
    take: Values
    leak: Values
    # Doses still to be placed protect from this day on, so they can't prevent an earlier infection.
    next_protection: int
    # The part of a case's harm charged to its infector when somebody else would have infected it later.
    shared_blame: float


@inlined
def _length(period: Period, key: Word, person: int, people: int) -> float:
    days = 0.0
    for stage in range(period.stages):
        days += 1.0 + np.floor(math.log(uniform(draw(key, stage * people + person))) / np.log1p(-period.progress))
    return days


@inlined
def _exposure(model: BlameModel, after: float, days: float) -> float:
    """Of so many days that follow a day."""
    if not model.exposure.size:
        return days
    return float(model.exposure[int(min(after + days, model.days))] - model.exposure[int(after)])


@inlined
def _day_reached(model: BlameModel, after: float, wait: float) -> int:
    """The first day by which the exposure since a day is over the wait."""
    day = int(after) + 1
    if not model.exposure.size:
        return day + int(wait)
    while day < model.days and model.exposure[day] - model.exposure[int(after)] <= wait:
        day += 1
    return day


@inlined
def _is_shielded(model: BlameModel, person: int, day: int, take_key: Word, leak_key: Word) -> bool:
    """By the vaccine, from one exposure outside."""
    if day < model.protected_from[person]:
        return False
    has_taken = uniform(draw(take_key, person)) < model.take[person]
    return bool(has_taken or uniform(draw(leak_key, person)) > model.leak[person])


@inlined
def _list_due(due: NDArray[np.int32], first_due: NDArray[np.int32], entries: int, person: int, day: int) -> int:
    """Put somebody at the head of a day's list. Returns the new number of entries."""
    due[entries, 0] = person
    due[entries, 1] = first_due[day]
    first_due[day] = entries
    return entries + 1


@kernel
def assign_blame(model: BlameModel, key: Word, first: int, epidemics: int, own: Values, downstream: Values) -> int:
    """Add up each person's own harm and the harm downstream of them. Returns the number of contacts looked at."""
    people, never = model.harm.size, model.days + 1
    infected_on = np.full(people, never, np.int32)
    onset = np.zeros(people)
    infector, routes, blame = np.zeros(people, np.int32), np.zeros(people, np.int32), np.zeros(people)
    in_order = np.empty(people, np.int32)
    # A list for each day of those due to be infected then. An entry is stale if an earlier route has been found.
    first_due = np.empty(never, np.int32)
    due = np.empty((model.neighbours.size + model.starters.size, 2), np.int32)
    looked_at = 0
    for index in range(first, first + epidemics):
        epidemic = draw(key, index)
        start_key, length_key, contact_key = draw(epidemic, 0), draw(epidemic, 1), draw(epidemic, 2)
        immune_key, take_key, latent_key = draw(epidemic, 3), draw(epidemic, 4), draw(epidemic, 5)
        first_due[:] = -1
        entries = cases = 0
        for attempt in range(20 * model.initial_cases):
            person = int64(model.starters[pick(draw(start_key, attempt), model.starters.size)])
            is_immune = model.protected_from[person] == 0 and uniform(draw(take_key, person)) < model.take[person]
            if entries < model.initial_cases and infected_on[person] and not is_immune:
                infected_on[person] = 0
                infector[person] = NOBODY
                entries = _list_due(due, first_due, entries, person, 0)
        for day in range(never):
            if model.import_hazard and 1 <= day <= model.last_import_day:
                gap_key, leak_key = draw(draw(epidemic, 6), day), draw(draw(epidemic, 7), day)
                place = next_import(gap_key, 0, model.starters.size, model.import_hazard)
                while place < model.starters.size:
                    person = int64(model.starters[place])
                    is_immune = uniform(draw(immune_key, person)) < model.immune[person]
                    if not is_immune and not _is_shielded(model, person, day, take_key, leak_key):
                        routes[person] += 1
                        if day < infected_on[person]:
                            infected_on[person] = day
                            infector[person] = NOBODY
                            entries = _list_due(due, first_due, entries, person, day)
                    looked_at += 1
                    place = next_import(gap_key, place + 1, model.starters.size, model.import_hazard)
            entry = first_due[day]
            while entry >= 0:
                source, entry = due[entry, 0], due[entry, 1]
                if infected_on[source] != day:
                    continue
                in_order[cases] = source
                cases += 1
                # Initial cases start out infectious.
                start = min(day + _length(model.latent, latent_key, source, people), model.days) if day else 0.0
                onset[source] = start
                days = min(_length(model.infectious, length_key, source, people), model.days - start)
                length = _exposure(model, start, days)
                looked_at += 5 + int64(model.offsets[source + 1]) - int64(model.offsets[source])
                for slot in range(uint64(model.offsets[source]), uint64(model.offsets[source + 1])):
                    target, luck = model.neighbours[slot], uniform(draw(contact_key, slot))
                    hazard = model.hazard[slot]
                    # −log(1 − luck) is at least luck, so most contacts are ruled out without a logarithm.
                    if luck >= hazard * length or target == infector[source]:
                        continue
                    wait = -math.log1p(-luck) / hazard
                    unprotected = _exposure(model, start, max(model.protected_from[target] - start - 1, 0.0))
                    if wait >= unprotected:
                        if uniform(draw(take_key, target)) < model.take[target]:
                            continue
                        wait = unprotected + (wait - unprotected) / model.leak[target]
                    if not wait < length or uniform(draw(immune_key, target)) < model.immune[target]:
                        continue
                    routes[target] += 1
                    arrival = _day_reached(model, start, wait)
                    if arrival < infected_on[target]:
                        infected_on[target] = arrival
                        infector[target] = source
                        entries = _list_due(due, first_due, entries, target, arrival)
        for case in range(cases - 1, -1, -1):
            person = in_order[case]
            day = infected_on[person]
            harm = model.harm[person] * (
                1.0 if model.harm_at_once else model.ended_within[model.days - int(onset[person])]
            )
            if infector[person] != NOBODY:
                blame[infector[person]] += (harm + blame[person]) * (1.0 if routes[person] == 1 else model.shared_blame)
            # Protecting an initial case would only move the start to somebody else.
            if day > 0 and day >= model.next_protection:
                own[person] += harm
                downstream[person] += blame[person]
            infected_on[person], routes[person], blame[person] = never, 0, 0.0
    return looked_at
