"""A chart on the screen, with a cursor that reads out its values."""

from typing import ClassVar

import numpy as np
from textual import events
from textual.binding import Binding, BindingType
from textual.geometry import Region
from textual.strip import Strip
from textual.widget import Widget

from vaxtui.report.chart import Chart
from vaxtui.report.tables import plain
from vaxtui.report.terminal_chart import Drawing, cursor_stops, draw


class ChartView(Widget, can_focus=True):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("left", "move(-1)", "Cursor left", show=False),
        Binding("right", "move(1)", "Cursor right", show=False),
        Binding("shift+left,pageup", "move(-10)", "Cursor far left", show=False),
        Binding("shift+right,pagedown", "move(10)", "Cursor far right", show=False),
    ]

    def __init__(self, chart: Chart | None = None) -> None:
        super().__init__(classes="panel")
        self.chart: Chart | None = None
        self.cursor: float | None = None
        self.drawing = Drawing([])
        self._strips: list[Strip] = []
        self._drawn: object = None
        self.show(chart)

    def show(self, chart: Chart | None) -> None:
        self.chart = chart
        title = plain(chart.title if chart else "")
        # Setting a title repaints the whole widget, even if it is the same.
        if title.plain != getattr(self, "_title", None):
            self.border_title, self._title = title, title.plain
        self._redraw()

    def render_line(self, y: int) -> Strip:
        if y == 0 or self._drawn is None:
            self._draw()
        strip = self._strips[y] if y < len(self._strips) else Strip([])
        return strip.adjust_cell_length(self.size.width).apply_style(self.rich_style)

    def action_move(self, steps: int) -> None:
        if self.chart and len(stops := cursor_stops(self.chart)):
            at = len(stops) - 1 if self.cursor is None else int(np.searchsorted(stops, self.cursor)) + steps
            self.move_cursor(float(stops[min(max(at, 0), len(stops) - 1)]))

    def move_cursor(self, x: float | None) -> None:
        self.cursor = x
        self._redraw()

    def on_click(self, event: events.Click) -> None:
        if self.chart and (offset := event.get_content_offset(self)) and len(stops := cursor_stops(self.chart)):
            self.move_cursor(float(stops[np.abs(stops - self.drawing.value_at(*offset)[0]).argmin()]))

    def on_blur(self) -> None:
        self.move_cursor(None)

    def _redraw(self) -> None:
        """Only the lines that changed are sent, which is what keeps a slow link usable."""
        if not self.display or not self.size:
            self._drawn = None
            return
        before = self._strips
        self._draw()
        changed = [y for y in range(self.size.height) if before[y : y + 1] != self._strips[y : y + 1]]
        if changed:
            self.refresh(*(Region(0, y, self.size.width, 1) for y in changed))

    def _draw(self) -> None:
        wanted = (self.chart, self.size, self.app.current_theme.dark, self.cursor)
        if wanted != self._drawn:
            self._drawn = wanted
            self.drawing = (
                draw(self.chart, *self.size, dark=wanted[2], cursor=self.cursor) if self.chart else Drawing([])
            )
            self._strips = [Strip(line.render(self.app.console)).simplify() for line in self.drawing.lines]
