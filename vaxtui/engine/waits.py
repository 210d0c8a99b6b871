"""The delay from a dose until it acts. It is the same for all, so most can wait on a bench and leave it in turn."""

import numpy as np

from vaxtui.base.chance import Word
from vaxtui.base.jit import inlined, step
from vaxtui.engine.lanes import Lanes, store
from vaxtui.engine.layout import Bench, Days, Timers, Waits
from vaxtui.engine.timers import book, days_waited_for, start_timer, stop_timers

FIRST, AFTER = range(2)


@inlined
def start_wait(waits: Waits, person: Word, lanes: Lanes, until: int) -> None:
    """No wait on the bench may end later than this one."""
    bench = waits.bench
    seat = bench.ends[AFTER]
    if next_seat(bench, seat) == bench.ends[FIRST]:
        wait_by_timer(waits.timers, person, lanes, until)
    else:
        bench.people[seat] = person
        bench.until[seat] = until
        store(bench.lanes, seat, lanes)
        bench.ends[AFTER] = next_seat(bench, seat)


@step
def wait_by_timer(timers: Timers, person: Word, lanes: Lanes, until: int) -> None:
    start_timer(timers, person, lanes, until)
    book(timers, person, until)


@inlined
def next_seat(bench: Bench, seat: int) -> int:
    return seat + 1 if seat + 1 < bench.until.size else 0


@inlined
def stop_waits(waits: Waits) -> None:
    waits.bench.ends[FIRST] = waits.bench.ends[AFTER] = 0
    stop_timers(waits.timers)


def days_of_acting(waits: Waits) -> Days:
    """By person, for a batch of one lane once day 0 is over."""
    bench, days = waits.bench, days_waited_for(waits.timers)
    first, after = bench.ends
    seats = (first + np.arange((after - first) % len(bench.until))) % len(bench.until)
    days[bench.people[seats]] = bench.until[seats]
    return days
