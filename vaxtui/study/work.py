"""A study at work: it spreads epidemics over a pool, reports progress, and can be paused, stopped and resumed."""

import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, Protocol, Self, TypeVar

from vaxtui.compiling import COMPILING, is_compiling
from vaxtui.network.load import load_network
from vaxtui.network.network import Network
from vaxtui.scenario.scenario import Scenario
from vaxtui.scenario.sections import NetworkSettings
from vaxtui.strategy.doses import Supply, make_supply
from vaxtui.strategy.sources import Sources
from vaxtui.study.control import PAUSED, Control, Stopped
from vaxtui.study.journal import Journal
from vaxtui.study.pool import Job, Pending, Pool
from vaxtui.study.results import Progress

TICK_SECONDS = 0.1
# Person-days in a block: short enough to stop between, long enough that Python's share is small.
BLOCK_WORK = 2e7
LONGEST_BLOCK = 1000


class Mergeable(Protocol):
    def __add__(self, later: Self) -> Self: ...


Sum = TypeVar("Sum", bound=Mergeable)


class Work:
    def __init__(
        self,
        pool: Pool,
        observer: Callable[[Progress], None] | None = None,
        *,
        network: Network | None = None,
        control: Control | None = None,
    ) -> None:
        self.pool = pool
        self.journal = Journal()
        self.control = control or Control()
        self.progress = Progress()
        self._observer = observer
        self.given_network = network
        self.sources = Sources()
        self._networks: dict[NetworkSettings, Network] = {}
        self._span = (0.0, 1.0)
        self._prefix = ""
        self._last_tick = time.monotonic()
        self._runs = 0
        self._recent: deque[tuple[float, float, int]] = deque(maxlen=50)

    def network(self, scenario: Scenario) -> Network:
        """The same one all through the work, whatever happens to its file meanwhile."""
        settings = scenario.network
        if self.given_network is None and settings not in self._networks:
            phase = self.progress.phase
            self.show("Reading the network" if settings.file else "Building the network", now=True)
            self._networks[settings] = load_network(settings)
            self.show(phase)
        return self.given_network or self._networks[settings]

    def supply(self, scenario: Scenario) -> Supply:
        return make_supply(scenario, self.network(scenario).people, self.sources)

    @contextmanager
    def part(self, start: float, end: float, name: str = "") -> Iterator[None]:
        """The work inside is this stretch of the enclosing part. A name keeps its records apart from the others'."""
        outer, prefix = self._span, self._prefix
        self._span = (self._at(start), self._at(end))
        self._prefix += f"{name}/" * bool(name)
        try:
            yield
        finally:
            self._span, self._prefix = outer, prefix

    def named(self, name: str) -> str:
        return self._prefix + name

    def show(self, phase: str, share: float = 0.0, *, now: bool = False, **views: Any) -> None:
        """Set what the next snapshots say."""
        self.progress = replace(self.progress, phase=phase, share=max(self.progress.share, self._at(share)), **views)
        self.tick(now=now)

    def block_size(self, count: int, person_days: float) -> int:
        """Epidemics in a block, for sums that are exact however they are cut up."""
        longest = min(BLOCK_WORK / person_days * self.pool.block_factor, LONGEST_BLOCK)
        return max(1, min(int(longest), -(-count // self.pool.workers)))

    def fold(self, name: str, kind: type[Sum], job: Job, epidemics: range, block: int, lanes: int = 1) -> Sum:
        """The sum of a job's results over blocks of epidemics, added in order whichever finishes first."""
        name = self.named(name)
        done, total = self.journal.partial(name, kind)
        blocks = (epidemics[start : start + block] for start in range(done, len(epidemics), block))
        running: deque[tuple[int, Pending]] = deque()
        try:
            while done < len(epidemics):
                while len(running) < 3 * self.pool.workers and (part := next(blocks, None)):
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
                self._runs += size * lanes
                self.show(self.progress.phase, done / len(epidemics))
        finally:
            for _, pending in running:
                pending.cancel()
        assert total is not None
        return total

    def tick(self, *, now: bool = False) -> None:
        """Send a snapshot if one is due, wait out a pause, and stop if asked to."""
        if now or time.monotonic() - self._last_tick >= TICK_SECONDS:
            self._measure_pace()
            phase = COMPILING if is_compiling() else self.pool.obstacle or self.progress.phase
            self._publish(replace(self.progress, phase=phase))
        while self.control.pause.is_set() and not self.control.stop.is_set():
            self._publish(replace(self.progress, phase=PAUSED, seconds_left=None, runs_a_second=0.0))
            self.control.stop.wait(TICK_SECONDS)
            self._last_tick = time.monotonic()
        if self.control.stop.is_set():
            raise Stopped

    def _publish(self, progress: Progress) -> None:
        if self._observer:
            self._observer(progress)

    def _measure_pace(self) -> None:
        """From the last few seconds alone, so that compiling and resuming don't colour it."""
        moment = time.monotonic()
        seconds, share = self.progress.seconds + moment - self._last_tick, self.progress.share
        self._last_tick = moment
        if is_compiling() or not self._runs:
            self._recent.clear()
        self._recent.append((seconds, share, self._runs))
        then, share_then, runs_then = self._recent[0]
        elapsed, gained = seconds - then, share - share_then
        self.progress = replace(
            self.progress,
            seconds=seconds,
            seconds_left=(1 - share) * elapsed / gained if gained > 0 else None,
            runs_a_second=(self._runs - runs_then) / elapsed if elapsed > 0 else 0.0,
        )

    def _at(self, share: float) -> float:
        return self._span[0] + share * (self._span[1] - self._span[0])
