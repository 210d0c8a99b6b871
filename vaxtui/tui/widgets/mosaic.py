"""Panels laid out in rows. A panel that is named in neighbouring places takes them all."""

from collections.abc import Callable, Mapping, Sequence

from textual.geometry import Size
from textual.widget import Widget

Rows = Sequence[Sequence[Widget]]
# By the name of each view.
Views = Mapping[str, Rows]
GAP = 2


class Mosaic(Widget):
    """Shows one of the views that suit its size. Together they reach every panel at every size."""

    DEFAULT_CSS = "Mosaic { width: 1fr; height: 1fr; } Mosaic > .panel { position: absolute; }"

    def __init__(self, panels: Sequence[Widget], views: Callable[[Size], Views]) -> None:
        super().__init__(*panels)
        self.panels, self._views = panels, views
        self.view = ""
        # Its size when last on view. A hidden screen has none, and must not be laid out for that.
        self.room = Size(0, 0)
        self._arranged: object = None
        for panel in panels:
            panel.display = False

    @property
    def names(self) -> list[str]:
        return list(self._views(self.room))

    @property
    def shown(self) -> list[Widget]:
        return [panel for panel in self.panels if panel.display]

    def next_view(self) -> None:
        if names := self.names:
            self.select(names[(names.index(self.view) + 1) % len(names) if self.view in names else 0])

    def select(self, view: str) -> None:
        self.view = view
        self.lay_out()

    def on_resize(self) -> None:
        self.room = self.size
        self.lay_out()

    def lay_out(self) -> None:
        views = self._views(self.room)
        self.view = self.view if self.view in views else next(iter(views), "")
        rows = views.get(self.view, [])
        if self._arranged == (rows, self.room):
            return
        self._arranged = (rows, self.room)
        for panel in self.panels:
            ys = [y for y, row in enumerate(rows) if panel in row]
            panel.display = bool(ys)
            if panel.display:
                row = rows[ys[0]]
                top, bottom = (self.room.height * y // len(rows) for y in (ys[0], ys[-1] + 1))
                first = row.index(panel)
                left, right = (self.room.width * x // len(row) for x in (first, first + row.count(panel)))
                gap = GAP if right < self.room.width else 0
                panel.styles.offset = (left, top)
                panel.styles.width, panel.styles.height = max(right - left - gap, 0), bottom - top


def alone(panels: Mapping[str, Widget]) -> dict[str, Rows]:
    """A view for each."""
    return {name: [[panel]] for name, panel in panels.items()}


def stacked(top: Sequence[Widget], lines: int, bottom: Sequence[Widget], room: Size) -> Rows:
    """With so many lines for the top row."""
    return [top if line < lines else bottom for line in range(room.height)]
