"""What the kernels read and write. Pairs of values are (young, elderly)."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from vaxtui.engine.lanes import Plane

YOUNG, ELDERLY = 0, 1

# A set of people or slots, a bit each.
Crowd = NDArray[np.uint64]
People = NDArray[np.uint32]
Thresholds = tuple[np.uint64, np.uint64]

# What a draw decides. With the seed, the epidemic, the day and the person or contact, it fixes the draw.
CONTACT, REMOVAL, WANING, FIRST_CASES, IMMUNITY, UPTAKE, TAKE, YOUNG_LOTTERY, ELDERLY_LOTTERY = range(9)

# What can be counted, each by group.
INFECTIONS, VICTIMS, REMOVALS, PROTECTED_REMOVALS, DOSES, UNUSED, INITIAL_CASES = range(7)
EVENTS = 7

# How a queue gets its order.
FIXED, SHUFFLED, WEIGHTED = range(3)


class Graph(NamedTuple):
    """A slot is a place in `neighbours`: one direction of one contact."""

    offsets: NDArray[np.uint32]
    neighbours: People
    owners: People  # by slot: whose neighbour it holds
    elderly: Crowd
    elderly_slots: Crowd
    young: People


class Rules(NamedTuple):
    """The disease and the vaccine, with probabilities as thresholds for a draw."""

    days: int
    meets_all: bool
    initial_cases: int
    immune: tuple[int, int]
    infection: Thresholds
    removal: np.uint64
    death: Thresholds
    waning: Thresholds
    wanes: bool
    # False where a dose ends somebody's part in the epidemic at once, so that no plane need remember it.
    imperfect: bool
    is_leaky: bool
    delay: int
    uptake: Thresholds
    take: Thresholds
    protected_infection: Thresholds
    protected_death: Thresholds


class Campaigns(NamedTuple):
    """The strategies of a batch. Lanes that share an order share its queue."""

    lanes: Plane  # one entry: the lanes in use
    has_doses: NDArray[np.bool_]  # by day
    digits: int
    quotas: Plane  # by day, group and binary digit: the lanes whose number of doses has that digit
    queue_group: NDArray[np.int64]  # whose quota each queue serves
    queue_lanes: Plane
    queue_kind: NDArray[np.int64]
    queue_start: NDArray[np.int64]
    queue_people: People
    queue_weights: NDArray[np.float64]


class Ledger(NamedTuple):
    """Where each event is counted: in row `first_row + day × rows_a_day + group`, or nowhere if `first_row` is −1."""

    first_row: Any
    rows_a_day: Any


class States(NamedTuple):
    """Everybody's state in every lane. Whoever is in none of the first three planes is dead or immune for good."""

    susceptible: Plane
    infected: Plane
    recovered: Plane  # kept only where immunity wanes
    at_risk: Crowd  # holds all who are susceptible in some lane
    sources: Crowd  # infected in some lane
    front: Crowd  # holds all whom a neighbour could infect in some lane
    has_marked_front: Crowd
    open_slots: Crowd  # empty between days
    new_cases: People
    new_lanes: Plane


class Clinic(NamedTuple):
    """The state of the campaigns."""

    dosed: Plane
    protected: Plane
    waiting: Plane  # dosed, and the delay has not passed
    waiters: Crowd
    due_digits: int
    due: Plane  # by person and binary digit: the last digits of the day on which the wait ends
    refusers: Crowd
    queues: People  # this epidemic's order of each queue
    queue_head: NDArray[np.int64]  # nobody before this place can be dosed in any lane
    exhausted: Plane  # by queue: the lanes in which nobody in it can be dosed
    owed: Plane  # by group and binary digit: today's doses still to give
    pool: People  # the young, shuffled to find the initial cases
