"""What the kernels read and write. An array that a scenario has no use for is empty."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vaxtui.disease.transmission import Values
from vaxtui.engine.lanes import Plane
from vaxtui.scenario.protection import STATES

# A set of people or slots, a bit each.
Crowd = NDArray[np.uint64]
People = NDArray[np.uint32]
Thresholds = NDArray[np.uint32]
Numbers = NDArray[np.int64]
Counts = NDArray[np.int32]
Days = NDArray[np.int16]

# What a draw decides. With the seed, the epidemic, the day and the person or contact, it fixes the draw.
CONTACT, PROGRESS, WANING, FIRST_CASES, IMMUNITY, UPTAKE, TAKE, YOUNG_LOTTERY, ELDERLY_LOTTERY = range(9)
IMPORT_GAPS, IMPORT_LEAKS, ADMISSION, STEERING, EARLIER_PATIENTS = range(9, 14)
EARLIER_VACCINATION, VACCINE_WANING = range(14, 16)
FINDING, TRACING = range(16, 18)

# How a queue gets its order in each epidemic: as it stands, by a shuffle, from the queue that it is a part of, or by a
# weighted lottery that is drawn outside the kernel.
GIVEN, SHUFFLED, FILTERED, WEIGHTED = range(4)
# The end of a queue that no dose has reached in this epidemic.
UNDRAWN = -1

# The most days for which a case's contacts are drawn at once.
HORIZON = 16

NO_RING = NO_PLACE = -1

# The entries of `States.lengths`.
SOURCES, CARRIERS = range(2)

# Of a day on which all places have one level.
ALIKE = -1

PROTECTION_STATES = len(STATES)

# The entries of each call in `Campaigns.calls`. Its interval is 0 where no second dose follows.
QUEUE, QUOTA, INTERVAL, HOLDS_BACK, CALL_ENTRIES = range(5)


class Graph(NamedTuple):
    """A slot is a place in `neighbours`: one direction of one contact. Its draw decides if its owner is infected."""

    offsets: NDArray[np.uint32]
    neighbours: People
    owners: People  # by slot
    reverse: NDArray[np.uint32]  # by slot: the same contact, as the neighbour's slot
    # By slot under "all" and by person under "one": that a meeting infects, and that it gets past a leaky vaccine.
    infection: Thresholds
    protected_infection: Thresholds  # in the first state of protection
    outward_infection: Thresholds  # by slot: `infection` of its reverse
    meeting: Thresholds  # by slot: that the one weighted meeting is with this or an earlier neighbour
    waning: Thresholds  # by person
    # The thresholds are those of level 1. On other days the chances are worked out from these.
    hazard: Values  # by cohort: −log(1 − β)
    leak: Values  # by cohort and state of protection: the share of infections that get past a leaky vaccine
    weights: Values  # by slot, under "all"
    # Where the contacts have places: `Places.mix` and its `shares`.
    mix: NDArray[np.uint32]
    mix_shares: Values
    places: int
    chances_differ: int  # 0 if every meeting has the same, and else 1
    is_rare: bool  # whether no meeting's chance is above a half
    horizon: int  # the days that are worth drawing at once
    saturation: float  # the most, over all meetings, of the hazard divided by the chance that it gives


class Meetings(NamedTuple):
    """What one day's contacts share."""

    key: np.uint64
    level: float  # the highest, if the places differ
    first_place: int  # today's in `Rules.place_levels`; or `ALIKE`
    # No chance of infection today is more than so many times that of level 1.
    ceiling: float


class Pools(NamedTuple):
    """A share of the people that is drawn for each epidemic. Cohorts of one pool draw theirs together."""

    of_cohort: Numbers
    places: Numbers  # by pool, in pairs: how many are drawn, and of how many. Empty if nobody is


class Tracing(NamedTuple):
    """How rings come about."""

    delay: int  # 0 where nobody is traced
    found: np.uint32
    traced: np.uint32
    depth: int


class Rules(NamedTuple):
    """The disease and the vaccine, with probabilities as thresholds for a draw."""

    days: int
    meets_all: bool
    has_past: bool  # a fitted one, which takes the place of the initial cases
    initial_cases: int
    starters: People  # whom the initial cases and the imports are drawn from
    import_hazard: float  # −log(1 − a starter's daily chance of catching the disease outside)
    levels: Values  # by day, unless all are 1
    place_levels: Values  # by day and place, where a change names some. They are then used in place of `levels`
    latent_stages: int
    infectious_stages: int
    latent_progress: np.uint32
    infectious_progress: np.uint32
    wanes: bool
    screens: bool
    # False where a dose ends somebody's part in the epidemic at once, so that no plane need remember it.
    imperfect: bool
    has_refusers: bool
    is_leaky: bool
    can_take: bool  # whether the vaccine makes anybody fully immune
    delay: int
    waits: bool  # whether doses act through `Clinic.waits`: after a delay, and always with a course
    # Whether it has two doses, wanes or was given before. The kernel then gets `Courses`, and is compiled for them.
    has_course: bool
    doses: int
    least_interval: int
    waning_hazard: float  # −log(1 − the daily chance that protection wanes)
    tracing: Tracing
    cohort: NDArray[np.uint8]  # by person
    # By cohort:
    death: Thresholds
    uptake: Thresholds  # of those who were not vaccinated before
    # By cohort and state of protection:
    protected_death: Thresholds
    take: Thresholds
    leak: Thresholds
    immune: Pools
    vaccinated: Pools


class Campaigns(NamedTuple):
    """The strategies of a batch. Lanes that share an order share its queue.

    Each day a lane has two quotas of doses, and makes its calls in turn: each offers what is left of one to a queue.
    It makes them once for the second doses that are due, and then again for first doses.
    """

    lanes: Plane  # one entry: the lanes in use
    first_day: int  # of all that is by day: 0, but for the doses of a past
    has_doses: NDArray[np.bool_]  # by day: whether some come, or may have been kept
    digits: int
    quotas: Plane  # by day, quota and binary digit: the lanes whose number of doses has that digit
    keeping: Plane  # one entry: the lanes that keep what is left of a quota for later days
    holding: Plane  # one entry: those that hold second doses back
    calls: Numbers  # by call, its `CALL_ENTRIES`
    call_lanes: Plane
    second_calls: Numbers  # in pairs: the queue and the quota
    second_call_lanes: Plane
    longest_interval: int
    queue_lanes: Plane
    queue_kind: Numbers
    queue_source: Numbers  # the purpose of a shuffle's draws, or the queue that is filtered
    queue_start: Numbers
    queue_people: People
    queue_filter: Numbers  # by queue: its number among the filtered
    queue_members: Crowd  # of each filtered queue in turn
    queue_ring: Numbers  # by queue: its number among the rings, or `NO_RING`
    ring_queues: Numbers  # and the reverse
    ring_lanes: Plane  # one entry: the lanes whose plan has a ring
    ring_regulars: Crowd  # of each ring in turn: the people who are in its tier without being traced
    last_delivery: int
    mark_start: Numbers  # by queue: where its two lists of marks are kept


class Ledger(NamedTuple):
    """What is counted. Each event has a row for each cohort from `first_row`, or none if that is −1.

    The diary has sums of rows at the end of each day.
    """

    first_row: Numbers
    counts: Counts  # by row and lane: this epidemic's so far
    width: int  # the lanes of `counts`
    lanes: int  # those in use, which are all that the rest have
    by_last_day: Counts  # by epidemic, row and lane
    in_the_end: Counts
    diary: Counts  # by epidemic, day, column and lane
    diary_columns: int
    diary_terms: Numbers  # in threes: the diary's column, a row, and its factor
    log: Numbers  # its length, then person × EVENTS + event for all that happens in any lane


class Wards(NamedTuple):
    """What is noted for hospitals. Epidemics are numbered from the first of this call."""

    # By cohort, the chance that an infection leads to hospital:
    chance: Values
    protected_chance: Values  # and by state of protection
    vaccine_helps: bool  # in the first state
    # By row and lane: the sum of the chances of all infections so far. An epidemic has a row a day, to its last case.
    due: Values
    first_rows: Numbers  # by epidemic, and one more
    # The rest are for drawing each admission.
    admission: Thresholds
    protected_admission: Thresholds
    admitted_within: Thresholds  # by days since the infection
    log_staying: float
    days: int  # of each epidemic in `moves`
    moves: Counts  # by epidemic, day and lane: admissions less discharges


class Ahead(NamedTuple):
    """The draws of the sources' contacts, made for several days at once."""

    # By day, up to a horizon after today:
    contact_keys: NDArray[np.uint64]
    progress_keys: NDArray[np.uint64]
    ceilings: Thresholds  # `Meetings.ceiling`, as `maybe_lucky` takes it
    drawn_until: Days  # by person
    # A page for each day to the horizon. A note is a source, a slot, and the hits among the 32 from there.
    notes: NDArray[np.uint32]
    page_size: int
    page_ends: Numbers


class States(NamedTuple):
    """Everybody's state in every lane. Whoever is in none of the first four planes is dead or immune."""

    susceptible: Plane
    infectious: Plane
    stages: Plane  # by person and stage, the latent ones first. The last stage is what is left of `infectious`
    recovered: Plane  # kept only where immunity wanes
    at_risk: Crowd  # holds all who are susceptible in some lane
    is_source: Crowd  # infectious in some lane
    sources: People  # the same people, in no order
    carriers: People  # latent in some lane
    lengths: Numbers
    inherited: Crowd  # whose infection is of the past, and so the same in all lanes
    front: Crowd  # holds all whom a neighbour could infect in some lane, once `fresh_sources` have marked it
    fresh_sources: Crowd
    has_marked_front: Crowd
    open_slots: Crowd  # empty between days
    new_cases: People
    new_lanes: Plane
    cases_wanted: Plane  # by binary digit: the initial cases still to be found
    scratch: NDArray[np.uint32]
    ahead: Ahead


class Timers(NamedTuple):
    """A wait for each person and lane. `timers.py` works them."""

    waiting: Plane
    digits: int
    ends: Plane  # by person and binary digit: the last digits of the day on which the wait ends
    words: int  # of each page
    calendar: Crowd  # a page for each value of those digits, with the people or places that have a wait ending then
    is_booked: NDArray[np.bool_]  # by page


class Bench(NamedTuple):
    """Waits of one length, which end in the order in which they began. It wraps around, with a seat left free."""

    people: People
    lanes: Plane
    until: Counts
    ends: Numbers  # the first seat that is taken, and the one after the last


class Waits(NamedTuple):
    """From a dose until it acts. Timers have room for everybody in every lane, but the bench is quicker."""

    bench: Bench
    timers: Timers  # for those who find it full


class Clinic(NamedTuple):
    """The state of the campaigns."""

    dosed: Plane  # without screening, the dead count as dosed too, as neither can be given one
    protected: Plane
    waits: Waits  # of first doses
    queues: People  # this epidemic's order of each queue, without those who refuse
    queue_ends: Numbers
    # A mark is a place in a queue and the lanes that take it up there: nobody before it can be dosed in them.
    mark_places: Numbers
    mark_lanes: Plane
    marks: Numbers  # by queue, in pairs: its first mark, and the one after its last
    # Besides, a place is open while somebody there may be owed a turn: they are in a ring, or were passed over.
    open_places: Crowd
    open_words: Numbers  # by queue, in pairs: the first word of that crowd that may have one, and one after the last
    passed_over: Plane  # as infectious, without screening
    stock: Plane  # by quota and binary digit: the doses still to give
    open_quotas: Plane  # by quota: the lanes that can still give a first dose from it today


class Courses(NamedTuple):
    """The further state of a vaccine that has two doses, wanes, or was given before the epidemic."""

    # Of the lanes in which somebody is protected:
    one_of_two: Plane
    waned: Plane
    # `Clinic.protected` and those two, on the day that the present infection began:
    was_protected: Plane
    had_one_of_two: Plane
    had_waned: Plane
    shielded: Plane  # would be susceptible, but the vaccine makes them immune for now
    wanes_on: Counts  # by person: the last of their days of waning that has been drawn
    # A list for each day, counted back from the last that there can be, of those whose protection wanes on it.
    first_to_wane: Counts
    next_to_wane: Counts  # by person
    # The rest are for second doses.
    intervals: Timers  # from a first dose until the second is due. Its calendar has places in `Clinic.queues`
    second_waits: Waits
    due: Plane
    overdue: Plane  # was due before today. Kept only where late doses are counted
    due_places: Crowd  # holds all who are due in some lane of that place's queue
    newly_due: Crowd  # the places that fell due today
    owing: Plane  # one entry: holds all lanes in which somebody is due
    begun_earlier: Crowd  # the people whose first dose was in a fitted past


class Rings(NamedTuple):
    """The further state of a batch in which some plan has a ring."""

    # A page for each of the last days, with those who turned infectious on it and their lanes:
    onsets: People
    onset_lanes: Plane
    page_lengths: Numbers
    page_size: int
    today: Numbers  # one entry: its page
    traced: Plane
    surrounded: Plane  # all their contacts are traced
    places: Counts  # by ring and person: their place in `Clinic.queues`, or `NO_PLACE`


class Start(NamedTuple):
    """Everybody's state today, as one past left it. Every lane of every epidemic begins from it."""

    key: np.uint64  # the past's, from which the draws that last a lifetime are still made
    bits: Crowd  # each plane that is carried over, with a bit for each entry, and then each crowd
    sources: People
    carriers: People
    first_acts_on: Days  # by person, where a first dose has yet to act
    # Those who turned infectious too lately to have been found, and on which day:
    unfound: People
    unfound_since: Days
    # Likewise, of the `Courses`:
    course_bits: Crowd
    second_acts_on: Days
    second_due_on: Days


class Steering(NamedTuple):
    """The infections that a past must have, and what is noted of the risk that they came from."""

    wanted: Numbers  # by day, up to day 0
    strengths: Values  # by person: the sum of their contacts' weights
    contact_weights: Values  # by slot, unless all are 1
    infectious: Numbers  # by day: how many could infect
    from_outside: Numbers  # by day
    # For each of the last days, by the binary order of a hazard at level 1: the people who face it, and its sum.
    exposed: Values
    hazards: Values
