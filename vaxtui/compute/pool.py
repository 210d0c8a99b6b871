"""Where blocks of epidemics run: what any pool offers, and the pool of this machine's threads."""

import os
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, Protocol

from vaxtui.base.limits import usable_cores

# Runs a range of epidemics. It is a pure function, so it may run anywhere and more than once.
Job = Callable[[range], Any]


class Pending(Protocol):
    def result(self, timeout: float) -> Any:
        """Raises TimeoutError while the block is still running."""

    def cancel(self) -> Any: ...


class Pool(Protocol):
    @property
    def workers(self) -> int: ...

    @property
    def local_threads(self) -> int:
        """How many blocks use this machine's memory at once."""

    @property
    def block_factor(self) -> int:
        """How many times longer than on a thread a block must be to pay for its journey."""

    @property
    def obstacle(self) -> str:
        """Why no block can run just now, if none can."""

    def submit(self, job: Job, epidemics: range) -> Pending: ...

    def submit_brief(self, job: Job, blocks: Sequence[range]) -> list[Pending]:
        """At most a block for each worker, all over in a moment. The caller may be made to run one."""

    def close(self) -> None: ...


class Threads:
    block_factor = 1
    obstacle = ""
    niceness = 0

    def __init__(self, threads: int | None = None) -> None:
        self.workers = self.local_threads = threads or usable_cores()
        self._executor = ThreadPoolExecutor(self.workers, "vaxtui-engine", self._give_way)

    def submit(self, job: Job, epidemics: range) -> Pending:
        return self._executor.submit(job, epidemics)

    def submit_brief(self, job: Job, blocks: Sequence[range]) -> list[Pending]:
        """Waking a thread, and being woken by it, takes about as long as such a block."""
        others = [self.submit(job, block) for block in blocks[1:]]
        own: Future[Any] = Future()
        own.set_result(job(blocks[0]))
        return [own, *others]

    def close(self) -> None:
        self._executor.shutdown(wait=False, cancel_futures=True)

    def _give_way(self) -> None:
        # Only on Linux is niceness the thread's own, and not the whole process's.
        if self.niceness and sys.platform == "linux":
            os.nice(self.niceness)
