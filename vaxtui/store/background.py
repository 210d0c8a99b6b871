"""The process that a detached run goes on in. It exits when the run is done or stopped."""

import os
import signal
import sys
from pathlib import Path

from vaxtui.store.folder import Run
from vaxtui.store.recorder import Recorder
from vaxtui.store.stored import StoredTask
from vaxtui.store.task import STOP_PATIENCE_SECONDS, Resources


def carry_on(folder: str, lock_descriptor: str, threads: str, scheduler: str) -> int:
    run = Run(Path(folder))
    resources = Resources(int(threads) or None, scheduler or None)
    task = StoredTask(run.manifest().kind, run.scenario(), Recorder(run, int(lock_descriptor)), resources)
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: task.stop())
    task.start()
    while not task.ended.wait(0.2) and not task.control.stop.is_set():
        pass
    task.stop(STOP_PATIENCE_SECONDS)
    for message in (*task.warnings, task.error):
        if message:
            print(message, file=sys.stderr, flush=True)
    return int(task.result is None)


if __name__ == "__main__":
    # Not a plain exit, which would wait for a thread that may be compiling.
    os._exit(carry_on(*sys.argv[1:]))
