"""A study on a thread of its own, for whoever must stay responsive meanwhile."""

import tempfile
import threading
import time
import traceback
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Generic, TypeVar

from vaxtui.base.atomic import WriteError, write_atomically
from vaxtui.base.compiling import COMPILING, is_compiling
from vaxtui.base.home import home
from vaxtui.compute.opening import open_pool
from vaxtui.compute.progress import Control, Progress, Stopped
from vaxtui.errors import VaxtuiError

if TYPE_CHECKING:
    from vaxtui.compute.runner import Runner

Result = TypeVar("Result")
# A process that is leaving waits this long for a study, which may be inside one long call. Its checkpoint stands.
STOP_PATIENCE_SECONDS = 0.8


@dataclass(frozen=True)
class Resources:
    threads: int | None = None
    scheduler: str | None = None


class Task(Generic[Result]):
    """Read `progress` at any time. Once `ended`, there is a `result`, an `error`, or neither if it was stopped."""

    def __init__(self, study: Callable[["Runner"], Result], resources: Resources) -> None:
        self.resources = resources
        self.control = Control()
        self._progress = Progress("Loading the engine")
        self.result: Result | None = None
        self.error: VaxtuiError | None = None
        self.warnings: list[str] = []
        self.ended = threading.Event()
        self._study = study
        self._warnings_taken = 0

    @property
    def progress(self) -> Progress:
        """A study that is itself compiling, or waiting for the compiler, sends no snapshot to say so."""
        is_held_up = is_compiling() and self.is_running and not self.control.pause.is_set()
        return replace(self._progress, phase=COMPILING) if is_held_up else self._progress

    @property
    def is_running(self) -> bool:
        return not self.ended.is_set()

    def start(self) -> None:
        threading.Thread(target=self._run, name="vaxtui-study", daemon=True).start()

    def stop(self, patience: float = 0.0) -> None:
        self.control.stop.set()
        self.ended.wait(patience)

    def take_warnings(self) -> list[str]:
        """Those that haven't been taken yet."""
        fresh = self.warnings[self._warnings_taken :]
        self._warnings_taken += len(fresh)
        return fresh

    def _run(self) -> None:
        try:
            # numba loads here, so that a screen or a progress bar is up before it does.
            from vaxtui.compute.runner import Runner

            pool = open_pool(self.resources.threads, self.resources.scheduler)
            try:
                self.result = self._study(Runner(pool, self._observe, control=self.control))
            finally:
                pool.close()
        except Stopped:
            pass
        except VaxtuiError as error:
            self.error = error
        except MemoryError:
            self.error = VaxtuiError("The machine ran out of memory. Try fewer people, cells or threads.")
        except Exception as error:
            self.error = VaxtuiError(report_fault(error))
        finally:
            try:
                self._finish()
            finally:
                self.ended.set()

    def _observe(self, progress: Progress) -> None:
        self._progress = progress

    def _finish(self) -> None:
        """Runs last on the task's thread, however the study ended."""


def writing(write: Callable[[], Result]) -> Task[Result]:
    def announced(runner: "Runner") -> Result:
        with runner.announcing("Exporting"):
            return write()

    return Task(announced, Resources(1))


def report_fault(error: BaseException) -> str:
    """Keep the traceback of a fault of ours in a log file, and say where."""
    message, name = f"vaxtui failed: {type(error).__name__}: {error}.", f"vaxtui-{time.time_ns()}.log"
    for folder in (lambda: home() / "logs", lambda: Path(tempfile.gettempdir())):
        try:
            write_atomically(folder() / name, "".join(traceback.format_exception(error)))
        except (WriteError, OSError):
            continue
        return f"{message} The details are in {folder() / name}."
    return message
