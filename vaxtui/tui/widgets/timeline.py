"""The day of a replay, on a line that can be dragged along."""

import datetime
from collections.abc import Hashable
from dataclasses import dataclass

from rich.text import Text
from textual import events
from textual.message import Message

from vaxtui.report.words import day_name
from vaxtui.tui.widgets.canvas import Canvas


class Timeline(Canvas):
    @dataclass
    class Scrubbed(Message):
        day: int

    _day, _last, _is_playing = 0, 1, False
    start: datetime.date | None = None  # of day 0

    def show(self, day: int, last: int, is_playing: bool) -> None:
        self._day, self._last, self._is_playing = day, last, is_playing
        self.redraw()

    def subject(self) -> Hashable:
        return self._day, self._last, self._is_playing

    def lines(self) -> list[Text]:
        past, accent = round(self._length * self._day / self._last), self.app.current_theme.primary
        track = (("━" * past + "●", accent), ("─" * (self._length - past), "dim"))
        return [Text.assemble((self._label, "bold"), *track)]

    def on_mouse_down(self, event: events.MouseDown) -> None:
        self._scrub(event.x)

    def on_mouse_move(self, event: events.MouseMove) -> None:
        if event.button:
            self._scrub(event.x)

    @property
    def _label(self) -> str:
        date = f", {day_name(self.start, self._day):>11}" if self.start else ""
        return f"{'▶' if self._is_playing else '‖'} Day {self._day:{len(str(self._last))}} of {self._last}{date}  "

    @property
    def _length(self) -> int:
        return max(self.size.width - len(self._label) - 1, 1)

    def _scrub(self, column: int) -> None:
        self.post_message(self.Scrubbed(round((column - len(self._label)) / self._length * self._last)))
