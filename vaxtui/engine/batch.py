"""The engine from Python: strategies in, counts out."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain
from typing import NamedTuple

import numpy as np

from vaxtui.base.events import DOSES, END_OF_DAY, EVENTS
from vaxtui.base.limits import MAX_DAYS
from vaxtui.engine.beds import NO_WARDS, BedDetail, Beds, Census
from vaxtui.engine.bits import purpose_key
from vaxtui.engine.epidemic import run_epidemics
from vaxtui.engine.graph import graph_of
from vaxtui.engine.lanes import NARROW, WIDE, pack
from vaxtui.engine.layout import Campaigns, Counts, Ledger, Numbers
from vaxtui.engine.model import Model
from vaxtui.engine.records import taking_records
from vaxtui.engine.strategies import Queue, Strategies, pack_campaigns
from vaxtui.engine.workspace import plane_bytes, rings_for, workspace
from vaxtui.population.network import Network

# The most that one thread's planes may take. A large network gets narrower batches instead.
PLANE_BUDGET = 256 * 1024**2

# How many narrow batches a wide one costs as much as: while its planes fit a core's cache, and beyond.
WIDE_COST, CORE_CACHE = (2, 5), 4 * 1024**2

NO_LOG = np.empty(0, np.int64)
# A first guess. It falls short mainly where immunity wanes, and then the epidemic is run again.
LOG_ENTRIES_A_PERSON = 5

_run_epidemics = taking_records(run_epidemics)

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
        blank, counted = ledger_for(self, [*events, *(census.events if census else ())], columns, log)
        totals = np.empty(
            (2 if last_day > rules.days else 1, len(epidemics), len(counted), cohorts, self.size), np.int32
        )
        diary = np.zeros((len(epidemics), rules.days + 1, len(columns), self.size), np.int32)
        states, clinic, courses = workspace(network, rules, self.campaigns)
        graph = graph_of(network, self.model.chances)
        if len(log):  # A day's events then come in the order of their sources, as in every release.
            graph = graph._replace(horizon=1)
        rings = rings_for(states, rules, self.campaigns) if len(self.campaigns.ring_queues) else None
        arrays = (graph, rules, self.campaigns, self.model.start, states, clinic, courses, rings)
        # numpy's logarithms are far faster than numba's, so weighted lotteries are drawn here, an epidemic at a time.
        index = 0
        while index < len(epidemics):
            at_once = 1 if self.weighted_lotteries else len(epidemics) - index
            for start, queue in self.weighted_lotteries.items():
                drawn = queue.drawn(purpose_key(key, epidemics[index], queue.purpose))
                clinic.queues[start : start + len(drawn)] = drawn
            by_last_day, in_the_end, pages = (part[index:].reshape(-1) for part in (totals[0], totals[-1], diary))
            ledger = blank._replace(by_last_day=by_last_day, in_the_end=in_the_end, diary=pages)
            wards = census.wards(index) if census else NO_WARDS
            done = _run_epidemics(*arrays, ledger, wards, key, epidemics[index], at_once, last_day)
            if census:
                census.take(index, done)
            index += done
        by_event = [{event: totals[when, :, counted.index(event)] for event in events} for when in (0, -1)]
        return Counted(by_event[0], by_event[1], diary, census.beds(key, epidemics) if census else None)

    def log(self, network: Network, key: np.uint64, epidemic: int, strategy: int = 0) -> Log:
        """Up to the last day. The other strategies' lanes are left empty."""
        lane = pack(np.arange(self.size)[None] == strategy, self.width)
        calls = self.campaigns.call_lanes.view(np.uint8).reshape(-1, lane.itemsize) & lane.view(np.uint8)
        alone = replace(self, campaigns=self.campaigns._replace(lanes=lane, call_lanes=calls.ravel().view(lane.dtype)))
        # Counting doses keeps the kernel going through days on which nobody is infected.
        run = partial(alone.run, network, key, range(epidemic, epidemic + 1), [DOSES], (), False)
        return whole_log(run, network.people, self.model.rules.days)


def whole_log(run: Callable[[Numbers], object], people: int, days: int) -> Log:
    """`run` fills the entries that it is given. Days count from its first."""
    entries = np.array([LOG_ENTRIES_A_PERSON * people + days])
    while entries[0] >= len(entries):
        entries = np.zeros(entries[0] + 1, np.int64)
        run(entries)
    persons, events = np.divmod(entries[1 : entries[0] + 1], EVENTS)
    ends_day = events == END_OF_DAY
    return Log(ends_day.cumsum()[~ends_day], events[~ends_day], persons[~ends_day])


def ledger_for(
    batch: Batch, events: Sequence[int], columns: Sequence[Column], log: Numbers
) -> tuple[Ledger, list[int]]:
    """As yet with nowhere to write totals or a diary; and the events that it counts, in the order of their rows."""
    cohorts, counted = len(batch.model.cohorts), list(dict.fromkeys(chain(events, *columns)))
    first_row, nowhere = np.full(EVENTS, -1), np.empty(0, np.int32)
    first_row[counted] = cohorts * np.arange(len(counted))
    ledger = Ledger(
        first_row=first_row,
        counts=np.empty(len(counted) * cohorts * batch.width, np.int32),
        width=batch.width,
        lanes=batch.size,
        by_last_day=nowhere,
        in_the_end=nowhere,
        diary=nowhere,
        diary_columns=len(columns),
        diary_terms=_diary_terms(columns, first_row),
        log=log,
    )
    return ledger, counted


def make_batches(model: Model, strategies: Strategies, widest: int = WIDE) -> list[Batch]:
    """The strategies in order, in as few batches as the memory budget allows."""
    people = len(model.rules.cohort)
    planes = plane_bytes(people, model.rules, widest)
    if planes > PLANE_BUDGET or len(strategies) <= NARROW * WIDE_COST[planes > CORE_CACHE]:
        widest = NARROW
    parts = (strategies[start : start + widest] for start in range(0, len(strategies), widest))
    return [Batch(model, *pack_campaigns(part, model.rules), len(part)) for part in parts]


def _diary_terms(columns: Sequence[Column], first_row: Numbers) -> Numbers:
    terms = [
        (number, first_row[event] + cohort, factor)
        for number, column in enumerate(columns)
        for event, factors in column.items()
        for cohort, factor in enumerate(factors)
        if factor
    ]
    return np.array(terms, np.int64).ravel()
