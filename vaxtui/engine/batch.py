"""The engine from Python: strategies in, counts out."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from vaxtui.base.chance import draws
from vaxtui.base.events import DOSES, END_OF_DAY, EVENTS
from vaxtui.base.jit import called_directly
from vaxtui.base.limits import MAX_DAYS
from vaxtui.engine.beds import NO_WARDS, BedDetail, Beds, Census
from vaxtui.engine.epidemic import run_epidemics
from vaxtui.engine.graph import graph_of
from vaxtui.engine.lanes import NARROW, WIDE, pack
from vaxtui.engine.layout import Campaigns, Counts, Ledger, Numbers
from vaxtui.engine.model import Model
from vaxtui.engine.strategies import Queue, Strategies, pack_campaigns
from vaxtui.engine.workspace import plane_bytes, workspace
from vaxtui.population.network import Network

# The most that one thread's planes may take. A large network gets narrower batches instead.
PLANE_BUDGET = 256 * 1024**2

# How many narrow batches a wide one costs as much as: while its planes fit a core's cache, and beyond.
WIDE_COST, CORE_CACHE = (2, 5), 4 * 1024**2

NO_LOG = np.empty(0, np.int64)
# A first guess. It falls short mainly where immunity wanes, and then the epidemic is run again.
LOG_ENTRIES_A_PERSON = 5

_run_epidemics = called_directly(run_epidemics)

# A column of the diary: for each event, the factor of each cohort's count so far.
Column = Mapping[int, Sequence[int] | np.ndarray]


class Counted(NamedTuple):
    """Each event's counts are by epidemic, cohort and strategy."""

    by_last_day: dict[int, Counts]
    in_the_end: dict[int, Counts]  # the same, unless the epidemics were followed on
    diary: Counts  # by epidemic, day, column and strategy
    beds: Beds | None = None  # where they were asked for


class Log(NamedTuple):
    """All that happened in one epidemic under one strategy, in order."""

    days: Numbers
    events: Numbers
    people: Numbers


@dataclass(frozen=True)
class Batch:
    """Strategies packed into lanes."""

    model: Model
    campaigns: Campaigns
    weighted_lotteries: dict[int, Queue]
    size: int

    @property
    def width(self) -> int:
        return 8 * self.campaigns.lanes.itemsize

    def run(
        self,
        network: Network,
        key: np.uint64,
        epidemics: range,
        events: Sequence[int],
        columns: Sequence[Column] = (),
        to_the_end: bool = False,
        log: Numbers = NO_LOG,
        *,
        beds: BedDetail = BedDetail.NONE,
        tail: int = 0,
    ) -> Counted:
        """Count these events, and keep a diary with these columns.

        Beds by day go on past the last day for the longest delay to admission, or for `tail` days if that is more.
        """
        rules, cohorts = self.model.rules, len(self.model.cohorts)
        last_day = MAX_DAYS if to_the_end else rules.days
        census = Census(self.model, beds, len(epidemics), self.size, last_day, tail) if beds else None
        in_diary = [event for column in columns for event in column]
        counted = list(dict.fromkeys([*events, *in_diary, *(census.events if census else ())]))
        totals = np.empty(
            (2 if last_day > rules.days else 1, len(epidemics), len(counted), cohorts, self.size), np.int32
        )
        diary = np.zeros((len(epidemics), rules.days + 1, len(columns), self.size), np.int32)
        first_row = np.full(EVENTS, -1)
        first_row[counted] = cohorts * np.arange(len(counted))
        counts, terms = np.empty(len(counted) * cohorts * self.width, np.int32), _diary_terms(columns, first_row)
        states, clinic = workspace(network, rules, self.campaigns)
        arrays = (graph_of(network, self.model.chances), rules, self.campaigns, states, clinic)
        # numpy sorts far faster than numba does, so weighted lotteries are drawn here, an epidemic at a time.
        index = 0
        while index < len(epidemics):
            at_once = 1 if self.weighted_lotteries else len(epidemics) - index
            for start, queue in self.weighted_lotteries.items():
                drawn = queue.drawn(_lottery_key(key, epidemics[index], queue.purpose))
                clinic.queues[start : start + len(drawn)] = drawn
            by_last_day, in_the_end, pages = (part[index:].reshape(-1) for part in (totals[0], totals[-1], diary))
            ledger = Ledger(
                first_row, counts, self.width, self.size, by_last_day, in_the_end, pages, len(columns), terms, log
            )
            wards = census.wards(index) if census else NO_WARDS
            done = _run_epidemics(*arrays, ledger, wards, key, epidemics[index], at_once, last_day)
            if census:
                census.take(index, done)
            index += done
        by_event = [{event: totals[when, :, counted.index(event)] for event in events} for when in (0, -1)]
        return Counted(by_event[0], by_event[1], diary, census.beds() if census else None)

    def log(self, network: Network, key: np.uint64, epidemic: int, strategy: int = 0) -> Log:
        """Up to the last day. The other strategies' lanes are left empty."""
        lane = pack(np.arange(self.size)[None] == strategy, self.width)
        calls = self.campaigns.call_lanes.view(np.uint8).reshape(-1, lane.itemsize) & lane.view(np.uint8)
        alone = replace(self, campaigns=self.campaigns._replace(lanes=lane, call_lanes=calls.ravel().view(lane.dtype)))
        entries = np.array([LOG_ENTRIES_A_PERSON * network.people + self.model.rules.days])
        while entries[0] >= len(entries):
            entries = np.zeros(entries[0] + 1, np.int64)
            # Counting doses keeps the kernel going through days on which nobody is infected.
            alone.run(network, key, range(epidemic, epidemic + 1), [DOSES], log=entries)
        people, events = np.divmod(entries[1 : entries[0] + 1], EVENTS)
        ends_day = events == END_OF_DAY
        return Log(ends_day.cumsum()[~ends_day], events[~ends_day], people[~ends_day])


def make_batches(model: Model, strategies: Strategies, widest: int = WIDE) -> list[Batch]:
    """The strategies in order, in as few batches as the memory budget allows."""
    people = len(model.rules.cohort)
    planes = plane_bytes(people, model.rules, widest)
    if planes > PLANE_BUDGET or len(strategies) <= NARROW * WIDE_COST[planes > CORE_CACHE]:
        widest = NARROW
    parts = (strategies[start : start + widest] for start in range(0, len(strategies), widest))
    return [Batch(model, *pack_campaigns(part, people), len(part)) for part in parts]


def _diary_terms(columns: Sequence[Column], first_row: Numbers) -> Numbers:
    terms = [
        (number, first_row[event] + cohort, factor)
        for number, column in enumerate(columns)
        for event, factors in column.items()
        for cohort, factor in enumerate(factors)
        if factor
    ]
    return np.array(terms, np.int64).ravel()


def _lottery_key(key: np.uint64, epidemic: int, purpose: int) -> np.uint64:
    for index in (epidemic, purpose, 0):
        key = draws(key, 1, index)[0]
    return key
