"""The network's people on the screen: by group, or by their state on a day of a replay."""

from collections.abc import Hashable
from typing import TYPE_CHECKING

from rich.text import Text

from vaxtui.report.looks import THINGS
from vaxtui.report.picture import network_picture, people_lines
from vaxtui.studies.replay.record import STATES, History
from vaxtui.tui.widgets.canvas import Canvas

if TYPE_CHECKING:
    from vaxtui.population.placing import Placement


class NetworkPicture(Canvas):
    placement: "Placement | None" = None

    def show(self, placement: "Placement | None") -> None:
        self.placement = placement
        self.entitle("People, near those they meet")
        self.redraw()

    def subject(self) -> Hashable:
        return self.placement

    def lines(self) -> list[Text]:
        return network_picture(self.placement, *self.size, self.app.current_theme.dark) if self.placement else []


class OutbreakPicture(Canvas):
    _placement: "Placement | None" = None
    _states = b""

    def show(self, placement: "Placement", history: History, day: int) -> None:
        self._placement, self._states = placement, history.states_on(day)[placement.people].tobytes()
        self.redraw()

    def subject(self) -> Hashable:
        return self._placement, self._states

    def lines(self) -> list[Text]:
        looks = [THINGS[STATES[state]] for state in self._states]
        return people_lines(self._placement, looks, *self.size, self.app.current_theme.dark) if self._placement else []
