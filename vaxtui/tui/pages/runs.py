"""Screen 5: the stored runs."""

from dataclasses import dataclass, replace
from typing import Any, ClassVar

from textual import work
from textual.binding import BindingType
from textual.geometry import Size
from textual.message import Message

from vaxtui.errors import VaxtuiError
from vaxtui.outcomes.record import Outcome
from vaxtui.report import charts, tables
from vaxtui.scenario.scenario import Scenario
from vaxtui.store.catalogue import Summary, list_runs, runs_table, summarise
from vaxtui.store.folder import Run
from vaxtui.studies import STUDIES
from vaxtui.studies.study import study_named
from vaxtui.text.cells import shortened
from vaxtui.tui.dialogs.questions import Prompt, confirm
from vaxtui.tui.dialogs.viewers import Comparison
from vaxtui.tui.notices import tell, telling_errors
from vaxtui.tui.pages.page import EXPORT, Page, key
from vaxtui.tui.session import Session
from vaxtui.tui.widgets.mosaic import Views
from vaxtui.tui.widgets.table_views import RowChooser

REFRESH_SECONDS = 2


class RunsPage(Page):
    TITLE = "Runs"
    BINDINGS: ClassVar[list[BindingType]] = [
        key("o", "open", "Open", "Show the run on its screen, live if it is going (Enter does too)"),
        key("u", "resume", "Resume", "Carry on with the run, or add generations to a finished search"),
        key("x", "stop", "Stop", "Stop the run at a checkpoint"),
        key("c", "load", "Its scenario", "Load the run's scenario"),
        key("m", "compare", "Compare", "Mark a run, then press again on another to see both on one chart"),
        key("delete,backspace", "delete", "Delete", "Delete the run"),
        EXPORT,
    ]

    @dataclass
    class Open(Message):
        run: Run
        resume: bool = False
        add: int = 0

    @dataclass
    class Load(Message):
        scenario: Scenario

    def __init__(self, session: Session) -> None:
        self._table = RowChooser()
        super().__init__(session, None, [self._table])
        self._runs: list[tuple[Run, Summary]] = []
        self._finished: dict[Run, tuple[int, Summary]] = {}
        self._marked: Run | None = None

    def on_mount(self) -> None:
        self.set_interval(REFRESH_SECONDS, self.refresh_all)

    def views(self, room: Size) -> Views:
        return {"Runs": [[self._table]]} if self._runs else {}

    @property
    def chosen(self) -> tuple[Run, Summary]:
        return self._runs[min(self._table.cursor_row, len(self._runs) - 1)]

    def update(self) -> None:
        before = self.chosen[0] if self._runs else None
        self._runs = [(run, self._summary(run)) for run in list_runs()]
        if not self._runs:
            self.say("No runs yet. Every grid (3), search (4) and advice (6) is stored here as it goes.")
            return
        row = next((at for at, (run, _) in enumerate(self._runs) if run == before), None)
        table = replace(runs_table([summary for _, summary in self._runs]), title="Runs, newest first")
        # The whole headline stands above the table.
        room = max(self.app.size.width - sum(table.widths[:-1]) - 2 * len(table.columns) - 3, 8)
        table = replace(table, rows=[(*row[:-1], shortened(row[-1], room)) for row in table.rows])
        self._table.show(table, None if row == self._table.cursor_row else row)
        self._describe()

    def on_data_table_row_highlighted(self) -> None:
        if self._runs:
            self._describe()
            self.post_message(self.Changed())

    def on_data_table_row_selected(self) -> None:
        self.action_open()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if not self._runs:
            return False
        state, kind = self.chosen[1].state, self.chosen[1].kind
        if action == "resume" and state == "done":
            return kind in STUDIES and study_named(kind).can_go_further
        if action in ("resume", "delete"):
            return state != "running"
        if action in ("compare", "export"):
            return state == "done"
        return action != "stop" or state == "running"

    def exportable(self) -> tuple[Scenario, Any] | None:
        with telling_errors(self.app):
            result = self.chosen[0].result()
            return (self.chosen[0].scenario(), result) if result else None
        return None

    def action_open(self) -> None:
        self.post_message(self.Open(self.chosen[0]))

    @work
    async def action_resume(self) -> None:
        (run, summary), add = self.chosen, 0
        if summary.state == "done":
            typed = await self.app.push_screen_wait(Prompt("More generations", "How many to add:", "100"))
            if not (typed and typed.isdecimal() and (add := int(typed))):
                return
        self.post_message(self.Open(run, resume=True, add=add))

    def action_stop(self) -> None:
        with telling_errors(self.app):
            self.chosen[0].request_stop()
            tell(self.app, "The run will stop at its next checkpoint.")

    def action_load(self) -> None:
        with telling_errors(self.app):
            self.post_message(self.Load(self.chosen[0].scenario()))

    @work
    async def action_delete(self) -> None:
        run, _ = self.chosen
        question = f"Run {run.id} and its result will be gone."
        if await confirm(self.app, "Delete?", question, no="keep it", yes="delete it"):
            with telling_errors(self.app):
                run.delete()
            self.refresh_all()

    def action_compare(self) -> None:
        first, second = self._marked, self.chosen[0]
        self._marked = None if first else second
        if first and first != second:
            with telling_errors(self.app):
                chart = charts.comparison_chart([_headline("first", first), _headline("second", second)])
                self.app.push_screen(Comparison(chart, tables.differences_table(first.scenario(), second.scenario())))
        self._describe()

    def _describe(self) -> None:
        summary = self.chosen[1]
        marked = f"Marked {self._marked.id}: press m on another run to compare." if self._marked else ""
        self.say(self.warning(marked), f"{summary.state.capitalize()} on {summary.host}: {summary.headline}")

    def _summary(self, run: Run) -> Summary:
        """A run that is over is read again only when its folder changes, so a long list costs next to nothing."""
        try:
            stamp = run.path.stat().st_mtime_ns
        except OSError:
            stamp = 0
        known = self._finished.get(run)
        if known is None or known[0] != stamp or known[1].state == "running":
            known = self._finished[run] = (stamp, summarise(run))
        return known[1]


def _headline(label: str, run: Run) -> tuple[str, Outcome]:
    """A search's schedule, the advised plan, or a grid's first best cell."""
    result = run.result()
    if result is None:
        raise VaxtuiError(f"Run {run.id} has no result now.")
    words, outcome = run.study().leader(run.scenario(), result)
    return f"{label}: {words}", outcome
