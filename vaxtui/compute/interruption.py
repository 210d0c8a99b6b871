"""How work is paused and stopped from another thread."""

from dataclasses import dataclass, field
from threading import Event

PAUSED = "Paused"


class Stopped(Exception):
    """The work was asked to stop. Its journal is whole."""


@dataclass(frozen=True)
class Control:
    stop: Event = field(default_factory=Event)
    pause: Event = field(default_factory=Event)
