"""Choosing a table of deliveries, and how to read it."""

from pathlib import Path
from typing import Any, ClassVar

from textual import work
from textual.app import App
from textual.binding import Binding, BindingType

from vaxtui.scenario.scenario import SETTINGS, Scenario, check, edit
from vaxtui.store.task import Resources
from vaxtui.tui.dialogs import table_jobs
from vaxtui.tui.dialogs.file_picker import choose_table, folder_of
from vaxtui.tui.dialogs.table_dialog import Place, Role, TableDialog
from vaxtui.tui.notices import telling_errors
from vaxtui.tui.widgets.fields import Field

_PATH = "campaign.delivery"
_READING = ("campaign.delivery_columns", "campaign.delivery_rows", "campaign.delivery_counts")
_ROLES = (
    Role("Days", "The column of dates, or of days counted from 0 (← →)."),
    Role("Doses", "The column of doses (← →). Type first+second to add two up."),
)


class DeliveryDialog(TableDialog):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("f", "file", "Another file")]
    HEADING, OWN_KEYS = "Your deliveries", "f Another file  "
    PLACES = (Place("Deliveries", _PATH, "campaign.delivery_columns", "campaign.delivery_rows", _ROLES),)
    JOBS = table_jobs.preview_deliveries, table_jobs.read_deliveries

    @work
    async def action_file(self) -> None:
        """What was said of another file doesn't hold for this one."""
        scenario = self._form.scenario
        with telling_errors(self.app):
            folder = folder_of(scenario[_PATH]) if SETTINGS[_PATH].kind.is_path(scenario[_PATH]) else None
            if path := await choose_table(self.app, "A table of days or dates, and doses", folder):
                self._form.show(edit(scenario, {_PATH: Path(path), **{key: SETTINGS[key].default for key in _READING}}))
                self._follow()

    def _files(self) -> Scenario:
        return edit(Scenario(), {_PATH: self._form.scenario[_PATH]})

    def _other_fields(self, at: int) -> list[Field]:
        return [Field("campaign.delivery_counts"), Field("campaign.table_people")]


async def choose_delivery_table(app: App[Any], scenario: Scenario, resources: Resources) -> Scenario | None:
    """The scenario with a table that can be read, or None.

    Call it from a worker, inside `telling_errors`.
    """
    chosen = await app.push_screen_wait(DeliveryDialog(scenario, resources))
    return check(chosen) if chosen else None
