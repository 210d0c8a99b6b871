"""Strategies as queues and quotas, and their packing into lanes."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vaxtui.engine import layout
from vaxtui.engine.bits import crowd_of, slice_bits
from vaxtui.engine.lanes import WIDTHS, pack, plane_dtype
from vaxtui.engine.layout import Campaigns, Rules
from vaxtui.engine.lottery import drawn_order
from vaxtui.scenario.kinds import NEVER, Interval


@dataclass(frozen=True, eq=False)
class Queue:
    """People in the order in which they are offered a dose.

    With `weights` it is a lottery, drawn anew for each epidemic with the draws of its `purpose`. With `among`, the
    people stand in the order that they have in that lottery. With `regulars` it is a ring: of its people only those,
    and whoever has been traced, are offered a dose.
    """

    people: NDArray[np.integer]
    weights: NDArray[np.float64] | None = None
    purpose: int = layout.YOUNG_LOTTERY
    among: "Queue | None" = None
    regulars: NDArray[np.integer] | None = None

    @cached_property
    def kind(self) -> int:
        if self.among is not None:
            return layout.FILTERED
        if self.weights is None:
            return layout.GIVEN
        return layout.SHUFFLED if (self.weights == self.weights[:1]).all() else layout.WEIGHTED

    def drawn(self, key: np.uint64) -> NDArray[np.integer]:
        """A lottery's order."""
        assert self.weights is not None
        return self.people[drawn_order(self.weights, key)]


class Call(NamedTuple):
    """What is left of one of the day's two quotas is offered to a queue."""

    queue: Queue
    quota: int = 0
    # These two count only where the vaccine has two doses. None is the label's interval.
    interval: Interval | None = None
    holds_back: bool = False
    # What nobody takes is kept for later days if any call of a strategy says so, and always with two doses.
    keeps_stock: bool = False

    def days_to_second_dose(self, rules: Rules) -> int:
        """0 where there is none."""
        if rules.doses == 1 or self.interval == NEVER:
            return 0
        return self.interval or rules.least_interval


Calls = tuple[Call, ...]


@dataclass(frozen=True)
class Strategies:
    quotas: NDArray[np.integer]  # doses by strategy, day (from the first) and quota
    calls: Sequence[Calls]  # by strategy; or one for all
    first_day: int = 0

    def __len__(self) -> int:
        return len(self.quotas)

    def __getitem__(self, part: slice) -> "Strategies":
        return Strategies(self.quotas[part], self.calls if len(self.calls) == 1 else self.calls[part], self.first_day)


def pack_campaigns(strategies: Strategies, rules: Rules) -> tuple[Campaigns, dict[int, Queue]]:
    """The strategies in lanes; and by their start, the weighted lotteries, which the kernel doesn't draw."""
    size, people = len(strategies), len(rules.cohort)
    width = next(width for width in WIDTHS if width >= size)
    call_lanes = _call_lanes(strategies)
    by_call = np.array(list(call_lanes.values()), bool).reshape(-1, size)
    keeping = np.any(by_call[[call.keeps_stock for _, call in call_lanes]], axis=0) | (rules.doses == 2)
    kept = strategies.quotas[keeping]
    most_by_day = strategies.quotas.max(axis=0).max(axis=1)
    has_doses = most_by_day + kept.max(axis=0, initial=0).max(axis=1).cumsum() > 0
    digits = int(max(most_by_day.max(), kept.sum(axis=1).max(initial=0))).bit_length()
    by_lane = np.ascontiguousarray(strategies.quotas, np.int32).reshape(size, -1)
    quotas = np.zeros((by_lane.shape[1], digits, width // 64), np.uint64)
    slice_bits(by_lane, quotas, np.empty(64, np.uint64))

    called = [call.queue for _, call in call_lanes]
    # A lottery comes before the queues that are filtered from it.
    queues = list(dict.fromkeys([*(queue.among for queue in called if queue.among), *called]))
    number = {queue: at for at, queue in enumerate(queues)}
    entries = np.array([_entries(call, number[call.queue], rules) for _, call in call_lanes], np.int64)
    entries = entries.reshape(-1, layout.CALL_ENTRIES)
    second_calls = _second_call_lanes(call_lanes) if rules.doses == 2 else {}
    # Those whom a fitted past began are due within the label's interval, whatever the strategy.
    longest_interval = max(entries[:, layout.INTERVAL].max(initial=0), rules.least_interval * rules.has_past)
    queue_lanes = np.zeros((len(queues), size), bool)
    for queue, lanes in zip(called, call_lanes.values(), strict=True):
        queue_lanes[number[queue]] |= lanes
    is_ring = np.array([queue.regulars is not None for queue in queues], bool)
    starts = np.cumsum([0] + [len(queue.people) for queue in queues])
    campaigns = Campaigns(
        lanes=pack(np.ones((1, size), bool), width),
        first_day=strategies.first_day,
        has_doses=has_doses,
        digits=digits,
        quotas=quotas.ravel().view(plane_dtype(width)),
        keeping=pack(np.reshape(keeping, (1, size)), width),
        holding=pack(by_call[entries[:, layout.HOLDS_BACK] > 0].any(axis=0).reshape(1, size), width),
        calls=entries.ravel(),
        call_lanes=pack(by_call, width),
        second_calls=np.array([(number[queue], quota) for _, queue, quota in second_calls], np.int64).ravel(),
        second_call_lanes=pack(np.array(list(second_calls.values())).reshape(-1, size), width),
        longest_interval=int(min(longest_interval, rules.days - strategies.first_day)),
        queue_lanes=pack(queue_lanes, width),
        queue_kind=np.array([queue.kind for queue in queues], np.int64),
        queue_source=np.array([number[queue.among] if queue.among else queue.purpose for queue in queues], np.int64),
        queue_start=starts,
        queue_people=np.concatenate([[], *(queue.people for queue in queues)], dtype=np.uint32, casting="unsafe"),
        queue_filter=np.cumsum([queue.among is not None for queue in queues], dtype=np.int64) - 1,
        queue_members=_crowds([queue.people for queue in queues if queue.among], people),
        queue_ring=np.where(is_ring, is_ring.cumsum() - 1, layout.NO_RING),
        ring_queues=np.flatnonzero(is_ring),
        ring_lanes=pack(queue_lanes[is_ring].any(axis=0)[None], width),
        ring_regulars=_crowds([queue.regulars for queue in queues if queue.regulars is not None], people),
        last_delivery=strategies.first_day + int(np.flatnonzero(most_by_day).max(initial=-1)),
        # Each lane is in one mark of each list, and a walk writes one entry past its last.
        mark_start=np.cumsum([0, *(2 * (queue_lanes.sum(axis=1) + 1))]),
    )
    return campaigns, {int(starts[at]): queue for at, queue in enumerate(queues) if queue.kind == layout.WEIGHTED}


def _crowds(lists: Sequence[NDArray[np.integer]], people: int) -> layout.Crowd:
    is_member = np.zeros((len(lists), people), bool)
    for row, members in zip(is_member, lists, strict=True):
        row[members] = True
    return crowd_of(is_member.ravel())


def _entries(call: Call, queue: int, rules: Rules) -> tuple[int, ...]:
    interval = call.days_to_second_dose(rules)
    return queue, call.quota, interval, call.holds_back and interval > 0


def _second_call_lanes(
    call_lanes: dict[tuple[int, Call], NDArray[np.bool_]],
) -> dict[tuple[int, Queue, int], NDArray[np.bool_]]:
    """By turn, queue and quota. Lanes with different intervals can share these."""
    found: dict[tuple[int, Queue, int], NDArray[np.bool_]] = {}
    for (turn, call), lanes in call_lanes.items():
        key = turn, call.queue, call.quota
        found[key] = found[key] | lanes if key in found else lanes
    return found


def _call_lanes(strategies: Strategies) -> dict[tuple[int, Call], NDArray[np.bool_]]:
    """The lanes that make each call as their first, second, … one. Earlier turns come first."""
    found: dict[tuple[int, Call], NDArray[np.bool_]] = {}
    for lane, calls in enumerate(strategies.calls):
        for turn in enumerate(calls):
            if turn not in found:
                found[turn] = np.full(len(strategies), len(strategies.calls) == 1)
            found[turn][lane] = True
    return dict(sorted(found.items(), key=lambda item: item[0][0]))
