"""Who infects whom, for ranking people by the harm downstream of them.

This only proposes rankings, and the exact engine judges them. So it may cut corners: everybody is infected at most
once, and under "one" the chances of infection from a person's neighbours are taken as independent.
"""

import math
from typing import NamedTuple

import numpy as np
from numba import int64, uint64
from numpy.typing import NDArray

from vaxtui.chance import Word, draw, pick, uniform
from vaxtui.engine.layout import People
from vaxtui.jit import kernel

Values = NDArray[np.float64]


class Tracing(NamedTuple):
    """Arrays are by person."""

    offsets: NDArray[np.uint32]
    neighbours: People
    young: People
    days: int
    removal: float
    initial_cases: int
    hazard: Values  # −log(1 − the daily chance of infection from one infected neighbour)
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


@kernel
def trace(world: Tracing, key: Word, first: int, epidemics: int, own: Values, downstream: Values) -> int:
    """Add up each person's own harm and the harm downstream of them. Returns the number of contacts looked at."""
    people, never = world.hazard.size, world.days + 1
    infected_on = np.full(people, never, np.int32)
    infector, routes, blame = np.zeros(people, np.int32), np.zeros(people, np.int32), np.zeros(people)
    in_order = np.empty(people, np.int32)
    # A list for each day of those due to be infected then. An entry is stale if an earlier route has been found.
    first_due = np.empty(never, np.int32)
    due = np.empty((world.neighbours.size + world.initial_cases, 2), np.int32)
    looked_at = 0
    for index in range(first, first + epidemics):
        epidemic = draw(key, index)
        start_key, length_key, contact_key = draw(epidemic, 0), draw(epidemic, 1), draw(epidemic, 2)
        immune_key, take_key = draw(epidemic, 3), draw(epidemic, 4)
        first_due[:] = -1
        entries = cases = 0
        for attempt in range(20 * world.initial_cases):
            person = int64(world.young[pick(draw(start_key, attempt), world.young.size)])
            is_immune = world.protected_from[person] == 0 and uniform(draw(take_key, person)) < world.take[person]
            if entries < world.initial_cases and infected_on[person] and not is_immune:
                infected_on[person], infector[person] = 0, -1
                due[entries, 0], due[entries, 1], first_due[0] = person, first_due[0], entries
                entries += 1
        for day in range(never):
            entry = first_due[day]
            while entry >= 0:
                source, entry = due[entry, 0], due[entry, 1]
                if infected_on[source] != day:
                    continue
                in_order[cases] = source
                cases += 1
                length = 1.0 + math.floor(math.log(uniform(draw(length_key, source))) / math.log1p(-world.removal))
                length = min(length, world.days - day)
                looked_at += 5 + int64(world.offsets[source + 1]) - int64(world.offsets[source])
                for slot in range(uint64(world.offsets[source]), uint64(world.offsets[source + 1])):
                    target, luck = world.neighbours[slot], uniform(draw(contact_key, slot))
                    hazard = world.hazard[target]
                    # −log(1 − luck) is at least luck, so most contacts are ruled out without a logarithm.
                    if luck >= hazard * length or target == infector[source]:
                        continue
                    wait = -math.log1p(-luck) / hazard
                    unprotected = max(world.protected_from[target] - day - 1, 0)
                    if wait >= unprotected:
                        if uniform(draw(take_key, target)) < world.take[target]:
                            continue
                        wait = unprotected + (wait - unprotected) / world.leak[target]
                    if not wait < length or uniform(draw(immune_key, target)) < world.immune[target]:
                        continue
                    routes[target] += 1
                    arrival = day + 1 + int(wait)
                    if arrival < infected_on[target]:
                        infected_on[target], infector[target] = arrival, source
                        due[entries, 0], due[entries, 1], first_due[arrival] = target, first_due[arrival], entries
                        entries += 1
        for case in range(cases - 1, -1, -1):
            person = in_order[case]
            day = infected_on[person]
            harm = world.harm[person] * (1.0 if world.harm_at_once else 1 - (1 - world.removal) ** (world.days - day))
            # Protecting an initial case would only move the start to somebody else.
            if day > 0:
                blame[infector[person]] += (harm + blame[person]) * (1.0 if routes[person] == 1 else world.shared_blame)
                if day >= world.next_protection:
                    own[person] += harm
                    downstream[person] += blame[person]
            infected_on[person], routes[person], blame[person] = never, 0, 0.0
    return looked_at
