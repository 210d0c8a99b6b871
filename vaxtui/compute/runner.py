"""What runs a study: it spreads epidemics over a pool, reports progress, and can pause, stop and resume.

A study divides itself into parts, each with a share of the progress bar. A part made with `step` or `repeat` is
remembered in the journal, so a resumed study passes through it at once.
"""

import math
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any, Protocol, Self, TypeVar

from vaxtui.base.compiling import COMPILING, is_compiling
from vaxtui.base.progress import listening
from vaxtui.base.records import Record
from vaxtui.compute.inputs import Inputs
from vaxtui.compute.journal import Journal
from vaxtui.compute.pool import Job, Pending, Pool
from vaxtui.compute.progress import PAUSED, Control, PaceMeter, Progress, Stopped
from vaxtui.population.network import Network

TICK_SECONDS = 0.1
# Person-days in a block: short enough to stop between, long enough that Python's share is small.
BLOCK_WORK = 1.6e8
LONGEST_BLOCK = 1000
# Enough under way that no worker waits, and no more: a finished block holds its memory until its turn.
BLOCKS_A_WORKER = 2


class Mergeable(Protocol):
    def __add__(self, later: Self) -> Self: ...


Sum = TypeVar("Sum", bound=Mergeable)
Item = TypeVar("Item")


@dataclass
class _Part:
    """A stretch of the progress bar. Its inner parts have taken up to `taken`."""

    path: str
    length: float
    taken: float
    end: float

    def at(self, share: float) -> float:
        """That share of the way through what is left."""
        return self.taken + share * (self.end - self.taken)


class Runner:
    def __init__(
        self,
        pool: Pool,
        observer: Callable[[Progress], None] | None = None,
        *,
        network: Network | None = None,
        control: Control | None = None,
    ) -> None:
        self.pool = pool
        self.inputs = Inputs(network, self.announcing)
        self.journal = Journal()
        self.control = control or Control()
        self.progress = Progress()
        self._observer = observer
        self._part = _Part("", 1.0, 0.0, 1.0)
        self._pace = PaceMeter()
        self._last_tick = time.monotonic()

    @contextmanager
    def part(self, share: float = 1.0, name: str = "", *, phase: str = "") -> Iterator[None]:
        """The next `share` of the enclosing part, or all that is left. A name keeps its records apart from others'."""
        outer = self._part
        start, outer.taken = outer.taken, min(outer.taken + share * outer.length, outer.end)
        self._part = _Part(f"{outer.path}{name}/" if name else outer.path, outer.taken - start, start, outer.taken)
        try:
            self.show(phase or self.progress.phase)
            yield
        finally:
            self._part = outer

    def each(self, items: Sequence[Item], name: str = "") -> Iterator[Item]:
        """The items, each in an equal part of what is left."""
        with self.part():
            for number, item in enumerate(items):
                with self.part(1 / len(items), f"{name} {number}" if name else ""):
                    yield item

    def step(
        self,
        name: str,
        kind: type[Record],
        compute: Callable[[], Record],
        share: float = 1.0,
        *,
        phase: str = "",
        is_shared: bool = False,
    ) -> Record:
        """A part whose result is remembered in place of its inner ones'. A shared one serves the whole study."""
        key = name if is_shared else self._part.path + name
        with self.part(share, name, phase=phase):
            found = self.journal.recall(key, kind)
            if found is None:
                found = self.journal.keep(key, compute())
                self.journal.forget(self._part.path)
        return found

    def repeat(
        self,
        name: str,
        kind: type[Record],
        advance: Callable[[Record | None], Record],
        share_done: Callable[[Record], float],
        share: float = 1.0,
    ) -> Record:
        """Advance a state, from None, until `share_done` is 1. The latest state is remembered."""
        key = self._part.path + name
        with self.part(share, name):
            state = self.journal.recall(key, kind)
            while state is None or share_done(state) < 1:
                with self.part(0):
                    state = self.journal.keep(key, advance(state))
                self.show(self.progress.phase, min(share_done(state), 1))
        return state

    @contextmanager
    def announcing(self, phase: str) -> Iterator[None]:
        """A step that interrupts a phase. It has a bar of its own, which code at any level moves by `base.progress`."""

        def advance(share: float) -> None:
            if share > (self.progress.step_share or 0):
                self.progress = replace(self.progress, step_share=share)
            # The step may hold a lock that other studies need, so a pause waits for its end.
            self.tick(may_pause=False)

        before = self.progress
        self.progress = replace(before, step_share=0.0)
        try:
            self.show(phase, now=True)
            with listening(advance):
                yield
        finally:
            self.progress = replace(self.progress, phase=before.phase, step_share=before.step_share)
        self.tick()

    def show(self, phase: str, share: float = 0.0, *, now: bool = False, so_far: Any = None) -> None:
        """Set what the next snapshots say."""
        reached = max(self.progress.share, self._part.at(share))
        self.progress = replace(self.progress, phase=phase, share=reached, so_far=so_far or self.progress.so_far)
        self.tick(now=now)

    def block_size(self, count: int, person_days: float) -> int:
        """Epidemics in a block, for sums that are exact however they are cut up. Each worker gets as many."""
        longest = max(int(min(BLOCK_WORK / person_days * self.pool.block_factor, LONGEST_BLOCK)), 1)
        rounds = max(math.ceil(count / longest / self.pool.workers), 1)
        return max(math.ceil(count / rounds / self.pool.workers), 1)

    def fold(
        self,
        name: str,
        kind: type[Sum],
        job: Job,
        epidemics: range,
        block: int,
        lanes: int = 1,
        *,
        is_brief: bool = False,
    ) -> Sum:
        """The sum of a job's results over blocks of epidemics, added in order whichever finishes first."""
        name = self._part.path + name
        done, total = self.journal.partial(name, kind)
        blocks = (epidemics[start : start + block] for start in range(done, len(epidemics), block))
        running: deque[tuple[int, Pending]] = deque()
        try:
            if is_brief and 0 < len(epidemics) - done <= block * self.pool.workers:
                parts = list(blocks)
                running.extend(zip(map(len, parts), self.pool.submit_brief(job, parts), strict=True))
            while done < len(epidemics):
                while len(running) < BLOCKS_A_WORKER * self.pool.workers and (part := next(blocks, None)):
                    running.append((len(part), self.pool.submit(job, part)))
                size, pending = running[0]
                try:
                    found = pending.result(TICK_SECONDS)
                except TimeoutError:
                    self.tick()
                    continue
                running.popleft()
                done, total = done + size, found if total is None else total + found
                self.journal.partials[name] = (done, total)
                self._pace.runs += size * lanes
                self.show(self.progress.phase, done / len(epidemics))
        finally:
            for _, pending in running:
                pending.cancel()
        assert total is not None
        return total

    def tick(self, *, now: bool = False, may_pause: bool = True) -> None:
        """Send a snapshot if one is due, wait out a pause, and stop if asked to."""
        if (seconds := time.monotonic() - self._last_tick) >= TICK_SECONDS or now:
            self._last_tick += seconds
            self.progress = self._pace.advanced(self.progress, seconds, is_held_up=is_compiling())
            phase = COMPILING if is_compiling() else self.pool.obstacle or self.progress.phase
            self._publish(replace(self.progress, phase=phase))
        while may_pause and self.control.pause.is_set() and not self.control.stop.is_set():
            self._publish(replace(self.progress, phase=PAUSED, seconds_left=None, runs_a_second=0.0))
            self.control.stop.wait(TICK_SECONDS)
            self._last_tick = time.monotonic()
        if self.control.stop.is_set():
            raise Stopped

    def _publish(self, progress: Progress) -> None:
        if self._observer:
            self._observer(progress)
