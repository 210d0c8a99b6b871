"""Keys one at a time, each after the last has had its effect.

Textual sends a key to whatever has the focus when it arrives. Over a slow link keys come in bursts, so the digits typed
after Enter would get there before the field had opened, and be taken for commands.
"""

import asyncio
import contextlib
from collections import deque
from typing import Any

from textual import events
from textual.app import App
from textual.widgets import Input

# Enough for a key to become an action, the action a worker, that a dialog, and its field to get the focus.
ROUNDS = 5
PATIENCE_SECONDS = 0.2


class Keyboard:
    def __init__(self, app: App[Any]) -> None:
        self._app = app
        self._waiting: deque[events.Event] = deque()
        self._released: events.Event | None = None
        self._feeder: asyncio.Task[None] | None = None

    @property
    def is_idle(self) -> bool:
        return self._feeder is None or self._feeder.done()

    def holds(self, event: events.Event) -> bool:
        """Take an event that must wait its turn. It is posted to the app again when that comes."""
        if not isinstance(event, events.Key | events.Paste) or event.is_forwarded or event is self._released:
            return False
        self._waiting.append(event)
        if self.is_idle:
            self._feeder = asyncio.create_task(self._feed())
        return True

    async def _feed(self) -> None:
        while self._waiting and self._app.is_running:
            event = self._released = self._waiting.popleft()
            is_typing = isinstance(self._app.focused, Input) and isinstance(event, events.Key) and event.is_printable
            self._app.post_message(event)
            for _ in range(1 if is_typing else ROUNDS):
                await self._let_queues_drain()

    async def _let_queues_drain(self) -> None:
        app = self._app
        if app.screen_stack:
            for node in (app, *(app.focused or app.screen).ancestors_with_self):
                reached = asyncio.Event()
                if node.is_attached and node.call_later(reached.set):
                    with contextlib.suppress(TimeoutError):
                        await asyncio.wait_for(reached.wait(), PATIENCE_SECONDS)
