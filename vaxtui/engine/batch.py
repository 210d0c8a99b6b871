"""The engine from Python: strategies in, counts out."""

import threading
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from vaxtui.engine import layout
from vaxtui.engine.bits import Counts, crowd_of, slice_bits
from vaxtui.engine.epidemic import run_epidemics
from vaxtui.engine.lanes import NARROW, WIDE, WIDTHS, Plane, pack, plane_dtype
from vaxtui.engine.layout import Campaigns, Clinic, Graph, Ledger, Rules, States
from vaxtui.network.network import Network

# The most that one thread's planes may take. A large network gets narrower batches instead.
PLANE_BUDGET = 256 * 1024**2


@dataclass(frozen=True, eq=False)
class Queue:
    """People in the order they are offered a dose; or, with weights, a lottery drawn anew for each epidemic."""

    people: NDArray[np.integer]
    weights: NDArray[np.float64] | None = None


@dataclass(frozen=True)
class Strategies:
    quotas: NDArray[np.integer]  # doses by strategy, day (from 0) and group
    queues: Sequence[tuple[Queue, Queue]]  # by strategy and group; or one pair for all

    def __len__(self) -> int:
        return len(self.quotas)

    def __getitem__(self, part: slice) -> "Strategies":
        return Strategies(self.quotas[part], self.queues if len(self.queues) == 1 else self.queues[part])


@dataclass(frozen=True)
class Batch:
    """Strategies packed into lanes."""

    rules: Rules
    campaigns: Campaigns
    size: int

    def run(
        self, network: Network, key: np.uint64, epidemics: range, totals: Sequence[int], daily: Sequence[int] = ()
    ) -> dict[int, Counts]:
        """Count events by epidemic, group and strategy; those in `daily` by epidemic, day, group and strategy."""
        spans = dict.fromkeys(totals, 2) | dict.fromkeys(daily, 2 * (self.rules.days + 1))
        first_row, rows = [-1] * layout.EVENTS, 0
        for event, span in spans.items():
            first_row[event], rows = rows, rows + span
        ledger = Ledger(tuple(first_row), tuple(2 * (event in daily) for event in range(layout.EVENTS)))
        counts = np.zeros((len(epidemics), rows, 8 * self.campaigns.lanes.itemsize), np.int32)
        states, clinic = workspace(network, self)
        run_epidemics(_graph(network), self.rules, self.campaigns, states, clinic, ledger, key, epidemics.start, counts)
        found = {event: counts[:, first_row[event] :][:, :span, : self.size] for event, span in spans.items()}
        return found | {event: found[event].reshape(len(epidemics), -1, 2, self.size) for event in daily}


def make_batches(people: int, rules: Rules, strategies: Strategies, widest: int = WIDE) -> list[Batch]:
    """The strategies in order, in as few batches as the memory budget allows."""
    if plane_bytes(people, rules, widest) > PLANE_BUDGET:
        widest = NARROW
    parts = (strategies[start : start + widest] for start in range(0, len(strategies), widest))
    return [Batch(rules, _campaigns(part), len(part)) for part in parts]


def plane_bytes(people: int, rules: Rules, width: int) -> int:
    return people * (3 + rules.wanes + 3 * rules.imperfect + rules.delay.bit_length()) * width // 8


def _campaigns(strategies: Strategies) -> Campaigns:
    size = len(strategies)
    width = next(width for width in WIDTHS if width >= size)
    most_by_day = strategies.quotas.max(axis=0).max(axis=1)
    digits = int(most_by_day.max()).bit_length()
    by_lane = np.ascontiguousarray(strategies.quotas, np.int32).reshape(size, -1)
    quotas = np.zeros((by_lane.shape[1], digits, width // 64), np.uint64)
    slice_bits(by_lane, quotas)

    lanes_of: dict[tuple[int, Queue], NDArray[np.bool_]] = {}
    for lane, pair in enumerate(strategies.queues):
        for entry in enumerate(pair):
            lanes_of.setdefault(entry, np.full(size, len(strategies.queues) == 1))[lane] = True
    queues = [queue for _, queue in lanes_of]
    return Campaigns(
        lanes=pack(np.ones((1, size), bool), width),
        has_doses=most_by_day > 0,
        digits=digits,
        quotas=quotas.ravel().view(plane_dtype(width)),
        queue_group=np.array([group for group, _ in lanes_of]),
        queue_lanes=pack(np.array(list(lanes_of.values())), width),
        queue_kind=np.array([_kind(queue) for queue in queues]),
        queue_start=np.cumsum([0] + [len(queue.people) for queue in queues]),
        queue_people=np.concatenate([queue.people for queue in queues]).astype(np.uint32),
        queue_weights=np.concatenate([np.ones(len(q.people)) if q.weights is None else q.weights for q in queues]),
    )


def _kind(queue: Queue) -> int:
    if queue.weights is None:
        return layout.FIXED
    return layout.SHUFFLED if (queue.weights == queue.weights[:1]).all() else layout.WEIGHTED


@lru_cache(maxsize=4)
def _graph(network: Network) -> Graph:
    young = np.flatnonzero(~network.is_elderly).astype(np.uint32)
    owners = np.repeat(np.arange(network.people, dtype=np.uint32), network.degrees)
    elderly_slots = crowd_of(np.repeat(network.is_elderly, network.degrees))
    return Graph(network.offsets, network.neighbours, owners, crowd_of(network.is_elderly), elderly_slots, young)


_own = threading.local()


def workspace(network: Network, batch: Batch) -> tuple[States, Clinic]:
    """This thread's buffers, kept from call to call because fresh memory costs more than a small epidemic."""
    rules, campaigns = batch.rules, batch.campaigns
    shape = (network.group_sizes, network.edges, campaigns.lanes.dtype, rules.wanes, rules.imperfect, rules.delay)
    shape += (len(campaigns.queue_group), len(campaigns.queue_people))  # type: ignore[assignment]
    if getattr(_own, "shape", None) != shape:
        _own.buffers = None
        _own.shape, _own.buffers = shape, _allocate(network, rules, campaigns)
    states, clinic = _own.buffers
    clinic.queues[:] = campaigns.queue_people
    return states, clinic


def _allocate(network: Network, rules: Rules, campaigns: Campaigns) -> tuple[States, Clinic]:
    people, dtype, queues = network.people, campaigns.lanes.dtype, len(campaigns.queue_group)

    def plane(entries: int) -> Plane:
        """Aligned, so that no vector straddles two cache lines."""
        raw = np.zeros(entries * dtype.itemsize + 64, np.uint8)
        start = -raw.ctypes.data % 64
        return raw[start : start + entries * dtype.itemsize].view(dtype)

    def crowd(members: int = people) -> layout.Crowd:
        return np.zeros(-(-members // 64), np.uint64)

    states = States(
        susceptible=plane(people),
        infected=plane(people),
        recovered=plane(people * rules.wanes),
        at_risk=crowd(),
        sources=crowd(),
        front=crowd(),
        has_marked_front=crowd(),
        open_slots=crowd(len(network.neighbours)),
        new_cases=np.zeros(people, np.uint32),
        new_lanes=plane(people),
    )
    clinic = Clinic(
        dosed=plane(people * rules.imperfect),
        protected=plane(people * rules.imperfect),
        waiting=plane(people * rules.imperfect),
        waiters=crowd(),
        due_digits=rules.delay.bit_length(),
        due=plane(people * rules.delay.bit_length()),
        refusers=crowd(),
        queues=np.zeros(len(campaigns.queue_people), np.uint32),
        queue_head=np.zeros(queues, np.int64),
        exhausted=plane(queues),
        owed=plane(2 * 32),
        pool=np.zeros(network.group_sizes[0], np.uint32),
    )
    return states, clinic
