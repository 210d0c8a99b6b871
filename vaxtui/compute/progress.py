"""How far a study has come, how fast it is going, and how another thread pauses or stops it."""

from collections import deque
from dataclasses import dataclass, field, replace
from threading import Event
from typing import Any

RECENT_SNAPSHOTS = 50
PAUSED = "Paused"


class Stopped(Exception):
    """The work was asked to stop. Its journal is whole."""


@dataclass(frozen=True)
class Control:
    stop: Event = field(default_factory=Event)
    pause: Event = field(default_factory=Event)


@dataclass(frozen=True)
class Progress:
    """A frozen snapshot of a study at work. The app, the progress bar and the checkpoint all get the same ones."""

    phase: str = "Starting"
    share: float = 0.0
    seconds: float = 0.0
    seconds_left: float | None = None
    runs_a_second: float = 0.0
    so_far: Any = None  # what the study has found until now, of the type that it declares
    # Of a step that has a bar of its own, because its share of the whole is unknown: reading a network, say.
    step_share: float | None = None

    @property
    def shown_share(self) -> float:
        return self.share if self.step_share is None else self.step_share


class PaceMeter:
    """It goes by the last few seconds alone, so that compiling and resuming don't colour the pace."""

    def __init__(self) -> None:
        self.runs = 0
        self._recent: deque[tuple[float, float, int]] = deque(maxlen=RECENT_SNAPSHOTS)

    def advanced(self, progress: Progress, seconds: float, *, is_held_up: bool) -> Progress:
        """The snapshot after so many more seconds, with its pace and the time left."""
        now, share = progress.seconds + seconds, progress.share
        if is_held_up or not self.runs:
            self._recent.clear()
        self._recent.append((now, share, self.runs))
        then, share_then, runs_then = self._recent[0]
        elapsed, gained = now - then, share - share_then
        if progress.step_share is not None:  # The study's own pace says nothing of such a step.
            return replace(progress, seconds=now, seconds_left=None, runs_a_second=0.0)
        return replace(
            progress,
            seconds=now,
            seconds_left=(1 - share) * elapsed / gained if gained > 0 else None,
            runs_a_second=(self.runs - runs_then) / elapsed if elapsed > 0 else 0.0,
        )
