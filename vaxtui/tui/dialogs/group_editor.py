"""Each group's disease and vaccine values, as a table."""

from typing import ClassVar

from textual import work
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.widgets import DataTable, Static

from vaxtui.errors import InputError
from vaxtui.report.table import plain
from vaxtui.scenario.keys import GROUP_VALUES, group_key
from vaxtui.scenario.scenario import Scenario, check, edit, find_setting
from vaxtui.store.task import Resources
from vaxtui.tui import jobs
from vaxtui.tui.dialogs.questions import Dialog, Prompt
from vaxtui.tui.latest_request import LatestRequest
from vaxtui.tui.widgets.bars import Line
from vaxtui.tui.widgets.fields import Field

HEADINGS = ("Suscept.", "Lethality", "Years", "Immune", "Loss", "Efficacy", "Death", "Uptake")
KEYS = (
    "Enter Change the value  a Add a group  Del Remove it\n"
    "A dot stands for the young's or the elderly's value, whichever a person is."
)


class GroupEditor(Dialog[Scenario]):
    """Until something is changed, it shows the groups that the network's data give."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("a", "add", "Add a group"),
        Binding("delete,backspace", "remove", "Remove the group"),
        Binding("u", "accept", "Use these"),
    ]

    def __init__(self, scenario: Scenario, resources: Resources) -> None:
        super().__init__()
        self.scenario = scenario
        self._names: list[str] = []
        self._table: DataTable[object] = DataTable(classes="panel", fixed_columns=1, cell_padding=0)
        self._status = Line(id="status")
        self._sizes = LatestRequest(self, resources, self._show)

    def compose(self) -> ComposeResult:
        with self.frame("Groups", "u Use these  Esc Cancel", "full bare"):
            yield from (self._table, self._status, Static(KEYS, classes="question"))

    def on_mount(self) -> None:
        self._table.add_columns(*(f"{heading} " for heading in ("Group", "People", *HEADINGS)))
        self._sizes.ask(self.scenario, jobs.group_sizes)

    def on_data_table_cell_highlighted(self) -> None:
        self._explain()

    def on_data_table_cell_selected(self) -> None:
        if key := self._key:
            self._ask(find_setting(key).title, Field(key).help(self.scenario), Field(key).typed(self.scenario), key)

    def action_add(self) -> None:
        self._ask("Add a group", "A value of the network's data, or a band of ages such as 0-19 or 80+:", "", None)

    def action_remove(self) -> None:
        if self._names:
            name = self._names[self._table.cursor_row]
            own = [f"{table}.{group_key(name, value)}" for table in ("grid", "uncertain") for value in GROUP_VALUES]
            self._change(edit(edit(self._declared, {key: [] for key in own}), {f"groups.{name}": False}))

    def action_accept(self) -> None:
        if not self._sizes.error:
            self.dismiss(self.scenario)

    @work
    async def _ask(self, title: str, question: str, typed: str, key: str | None) -> None:
        """For a value of `key`, or else for a new group's name. After a wrong answer we ask again."""
        problem = ""
        while (answer := await self.app.push_screen_wait(Prompt(title, problem + question, typed))) is not None:
            try:
                if key:
                    self._change(Field(key).apply(self._declared, answer))
                elif answer:  # The data's own groups would overlap a new one.
                    self._change(check(edit(self.scenario, {f"groups.{answer}": {}})))
            except InputError as error:
                problem, typed = f"{error}\n\n", answer
            else:
                return

    @property
    def _declared(self) -> Scenario:
        """With every group in the table declared, so that a value for one doesn't merge the rest into "other"."""
        return edit(self.scenario, {"groups": {name: {} for name in self._names}}) if self._names else self.scenario

    @property
    def _key(self) -> str | None:
        row, column = self._table.cursor_coordinate
        return group_key(self._names[row], GROUP_VALUES[column - 2]) if self._names and column >= 2 else None

    def _change(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self._sizes.ask(scenario, jobs.group_sizes)

    def _show(self) -> None:
        sizes, declared = self._sizes.result or {}, [group.name for group in self.scenario.groups]
        if self._sizes.is_current or self._sizes.error or declared:
            cursor = self._table.cursor_coordinate if self._names else (0, 2)
            self._names = list(sizes) if self._sizes.is_current else declared
            self._table.clear()
            for name in self._names:
                values = (self._shown(group_key(name, value)) for value in GROUP_VALUES)
                cells = [
                    name,
                    f"{sizes[name]:,}" if name in sizes else "",
                    *values,
                ]
                self._table.add_row(*(plain(f"{cell} ") for cell in cells))
            self._table.move_cursor(row=cursor[0], column=cursor[1])
        self._explain()

    def _shown(self, key: str) -> str:
        value = self.scenario[key]
        if value and key.endswith(".lethality"):  # As a share, a child's would need an exponent.
            return Field(key).range(self.scenario) or f"{100 * value:.3g}%"
        return Field(key).range(self.scenario) or ("·" if value is None else f"{value:.3g}")

    def _explain(self) -> None:
        declared = find_setting(self._key) if self._key else None
        self._status.show(plain(self._sizes.error or (f"{declared.title}: {declared.help}" if declared else "")))
