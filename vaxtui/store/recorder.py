"""The one process that may write to a run: its lock, heartbeat, checkpoints and result."""

import contextlib
import os
import platform
import threading
import time
from collections.abc import Callable, Iterable
from dataclasses import replace
from importlib.metadata import version
from pathlib import Path

from vaxtui.base.atomic import WriteError, write_atomically
from vaxtui.compute.journal import Journal
from vaxtui.compute.progress import PAUSED, Progress
from vaxtui.errors import InputError, VaxtuiError, reason
from vaxtui.scenario.scenario import Scenario
from vaxtui.scenario.toml import to_tables
from vaxtui.store import lock
from vaxtui.store.catalogue import new_id
from vaxtui.store.checkpoint import write_checkpoint
from vaxtui.store.folder import (
    CHECKPOINTS,
    EARLIER_RESULTS,
    LOCK,
    MANIFEST,
    OWN_FILES,
    RESULT,
    RUN_FORMAT,
    STATUS,
    STOP,
    TABLE_RULES,
    Manifest,
    Run,
    State,
    own_status,
    runs_folder,
)
from vaxtui.store.moves import Moves, moved_name

CHECKPOINT_SECONDS = 1.0
# Large checkpoints are written less often, so that they take no more than this share of the time.
WRITING_SHARE = 0.03


class Recorder:
    """A failed write never ends the work. It is noted in `trouble`, and the next write is tried all the same."""

    def __init__(self, run: Run, lock_descriptor: int) -> None:
        self.run, self.lock_descriptor = run, lock_descriptor
        self.trouble = ""
        self.has_result = False
        self.seconds_writing = 0.0
        self.found = run.status()
        self._progress = Progress(share=self.found.share)
        self._saved_phase = ""
        self._saved_at, self._last_took = time.monotonic(), 0.0
        self._writing = threading.RLock()
        self._closed = threading.Event()
        self._write_status("running")
        threading.Thread(target=self._keep_beating, name="vaxtui-heartbeat", daemon=True).start()

    @classmethod
    def create(cls, kind: str, scenario: Scenario, out: Path | None = None) -> "Recorder":
        listed = runs_folder() / new_id(kind)
        run = Run(out.absolute() if out else listed)
        versions = {name: version(name) for name in ("vaxtui", "numpy", "numba")}
        versions["python"] = platform.python_version()

        def require_vacant() -> None:
            if any(os.path.lexists(run.path / name) for name in OWN_FILES if name != LOCK):
                raise InputError(f"{run.path} holds a run already. Choose another folder, or `vaxtui resume` that one.")

        require_vacant()
        is_new = not os.path.lexists(run.path)
        descriptor = _acquire(run)
        try:
            require_vacant()
            manifest = Manifest(RUN_FORMAT, listed.name, kind, time.time(), to_tables(scenario), versions, is_new)
            run.write(MANIFEST, replace(manifest, folder=str(run.path.resolve()), table_rules=TABLE_RULES))
        except VaxtuiError:
            os.close(descriptor)
            raise
        if out and run.path.parent != runs_folder():
            with contextlib.suppress(OSError):  # The run is whole without its place in the list.
                listed.parent.mkdir(parents=True, exist_ok=True)
                listed.symlink_to(run.path)
        return cls(run, descriptor)

    @classmethod
    def reopen(cls, run: Run) -> "Recorder":
        run.manifest()
        descriptor = _acquire(run)
        (run.path / STOP).unlink(missing_ok=True)
        return cls(run, descriptor)

    @property
    def is_open(self) -> bool:
        return not self._closed.is_set()

    def is_asked_to_stop(self) -> bool:
        return (self.run.path / STOP).exists()

    def require_same_inputs(self, inputs: dict[str, str], moves: Moves) -> None:
        """Only then are the files' new paths written down."""
        manifest = self.run.manifest()
        # An earlier version kept fewer kinds of checksum.
        for old_name, checksum in (manifest.inputs or {}).items():
            if inputs.get(name := moved_name(old_name, moves), checksum) == checksum:
                continue
            if name != old_name:
                raise InputError(f"The {name} is not the one that this run began with. Give that, or start a new run.")
            raise InputError(f"The {name} has changed since this run began. Put it back, or start a new run.")
        moved = manifest.moved(moves)
        self._attempt(lambda: self.run.write(MANIFEST, replace(moved, inputs=moved.inputs or inputs)))

    def lengthen(self, scenario: Scenario) -> None:
        """Give a search more generations. The result it had is kept under another name."""
        manifest, result = self.run.manifest(), self.run.path / RESULT
        if result.exists():
            result.replace(self.run.path / EARLIER_RESULTS.replace("*", str(time.time_ns())))
        self.run.write(MANIFEST, replace(manifest, scenario=to_tables(scenario), least_generations=0))

    def checkpoint(self, progress: Progress, journal: Journal, *, now: bool = False) -> None:
        self._progress = progress
        wait = CHECKPOINT_SECONDS * max(self._last_took / WRITING_SHARE, 1)
        # A step with its own bar adds nothing to the journal.
        is_unchanged = progress.phase == self._saved_phase == PAUSED or progress.step_share is not None
        if now or (time.monotonic() - self._saved_at >= wait and not is_unchanged):
            self._saved_at, began = time.monotonic(), time.thread_time()
            self._attempt(lambda: write_checkpoint(self.run, progress, journal if now else journal.worth_saving()))
            self._saved_phase, self._last_took = progress.phase, time.thread_time() - began
            self.seconds_writing += time.monotonic() - self._saved_at

    def store_result(self, pieces: Iterable[bytes]) -> None:
        path = self.run.path / RESULT
        self.has_result = self._attempt(
            lambda: write_atomically(path, lambda file: file.writelines(pieces), through_links=False)
        )

    def keep_last_checkpoint(self) -> None:
        with contextlib.suppress(OSError):
            (self.run.path / CHECKPOINTS[1]).unlink()

    def close(self, state: State | None, headline: str = "") -> None:
        """Write no more. With no state, another process has the lock too and speaks for the run from now on."""
        with self._writing:
            if self._closed.is_set():
                return
            if state:
                self._write_status(state, headline)
            self._closed.set()
            os.close(self.lock_descriptor)

    def hand_over(self, start_successor: Callable[[], object]) -> None:
        """No write of ours is under way or follows once the successor has started."""
        with self._writing:
            if not self._closed.is_set():
                start_successor()
                self.close(None)

    def _keep_beating(self) -> None:
        while not self._closed.wait(CHECKPOINT_SECONDS):
            self._write_status("running")

    def _write_status(self, state: State, headline: str = "") -> None:
        self._attempt(
            lambda: self.run.write(STATUS, own_status(state, self._progress.share, headline or self._progress.phase))
        )

    def _attempt(self, write: Callable[[], None]) -> bool:
        with self._writing:
            if self._closed.is_set():
                return False
            try:
                write()
            except WriteError as error:
                self.trouble = self.trouble or f"{error} What was saved before is kept, and the work goes on."
                return False
            return True


def _acquire(run: Run) -> int:
    try:
        run.path.mkdir(parents=True, exist_ok=True)
        descriptor, can_lock = lock.acquire(run.path / LOCK)
        if not run.has_heartbeat(here_too=not can_lock):
            return descriptor
        os.close(descriptor)
    except lock.Taken:
        pass
    except OSError as error:
        raise WriteError(f"Can't write to {run.path}: {reason(error)}.") from None
    status = run.status()
    raise InputError(f"Run {run.id} is in use by process {status.pid} on {status.host}. Watch it, or stop it first.")
