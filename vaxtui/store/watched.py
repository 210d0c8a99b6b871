"""A run as seen from outside, whichever process works on it."""

from typing import Any

from vaxtui.compute.progress import Progress
from vaxtui.errors import InputError, VaxtuiError
from vaxtui.store.checkpoint import read_checkpoint
from vaxtui.store.folder import Run


class Watched:
    """It only reads, so any number can watch at once. It has the attributes of a `StoredTask` that a screen shows."""

    def __init__(self, run: Run) -> None:
        self.run, self.scenario = run, run.scenario()
        self.progress = Progress()
        self.result: Any = None
        self.error: VaxtuiError | None = None
        self.is_running = True
        self.look()

    def look(self) -> None:
        state = self.run.state()
        self.is_running = state == "running"
        if (seen := read_checkpoint(self.run, with_journal=False).progress).seconds:
            self.progress = seen
        try:
            self.result = self.run.result() if state == "done" else None
        except InputError as damage:
            self.error = damage
        if state == "died":
            self.error = VaxtuiError(f"The run died: {self.run.status().headline}")

    def stop(self) -> None:
        self.run.request_stop()

    def take_warnings(self) -> list[str]:
        return []
