"""The user's own network: a preview of the file, and choosers for its columns, weights and groups."""

import re
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from vaxtui.base.limits import MAX_GROUPS
from vaxtui.readers.tables.code_pages import CODE_PAGES
from vaxtui.report.table import Table, plain
from vaxtui.scenario.ages import age_range
from vaxtui.scenario.kinds import write_typed
from vaxtui.scenario.scenario import SETTINGS, Scenario, edit
from vaxtui.scenario.sections import NetworkSettings
from vaxtui.store.task import Resources
from vaxtui.text.cells import comparable
from vaxtui.tui import jobs
from vaxtui.tui.dialogs.file_picker import FilePicker
from vaxtui.tui.dialogs.network_fields import Chooser, GroupValue, PersonColumn
from vaxtui.tui.dialogs.questions import Dialog
from vaxtui.tui.latest_request import LatestRequest
from vaxtui.tui.widgets.bars import Line
from vaxtui.tui.widgets.fields import Field, Section
from vaxtui.tui.widgets.form import Form
from vaxtui.tui.widgets.table_views import RowChooser

if TYPE_CHECKING:
    from vaxtui.readers.networks.preview import Preview

_USUAL_ELDERLY_AGE = 65


class OwnNetwork(Dialog[Scenario]):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("o", "open", "Open"), Binding("p", "people_file", "People file")]

    def __init__(self, scenario: Scenario, resources: Resources) -> None:
        super().__init__()
        self._contacts: Preview | None = None
        self._people: Preview | None = None
        self._counts: dict[str, int] = {}
        self._form, self._preview, self._status = Form(scenario, self._sections), RowChooser(), Line(id="status")
        self._previews = LatestRequest(self, resources, self._previewed)
        self._counting = LatestRequest(self, resources, self._counted)
        self._reading = LatestRequest(self, resources, self._read)

    def compose(self) -> ComposeResult:
        with self.frame(
            "Your own network", "o Open it  p Add a people file  ←→ Change  Enter Type  Esc Cancel", "full"
        ):
            yield from (self._preview, self._form, self._status)

    def on_mount(self) -> None:
        self._form.choices.focus()
        self._look()

    def on_form_changed(self, event: Form.Changed) -> None:
        event.stop()
        self._look()
        self._count()

    def on_option_list_option_highlighted(self) -> None:
        self._show_preview()

    def action_people_file(self) -> None:
        def chosen(path: str | None) -> None:
            if path:
                self._form.show(edit(self._form.scenario, {"network.people_file": path}))
                self._look()

        self.app.push_screen(FilePicker("A table with a row for each person", self._path.parent), chosen)

    def action_open(self) -> None:
        scenario = self._form.scenario
        if scenario.network.columns and len(set(scenario.network.columns)) == 1:
            self._status.show(plain("The two people of a contact need two different columns.", "bold"))
        else:
            self._reading.ask(Scenario(network=scenario.network), jobs.describe, again=True)

    @property
    def _settings(self) -> NetworkSettings:
        return self._form.scenario.network

    @property
    def _path(self) -> Path:
        return Path(self._settings.file or "")

    @property
    def _files(self) -> NetworkSettings:
        """The settings on which the preview depends."""
        now = self._settings
        return NetworkSettings(file=now.file, people_file=now.people_file, encoding=now.encoding)

    @property
    def _are_ages(self) -> bool:
        return bool(self._counts) and all(map(age_range, self._counts))

    def _look(self) -> None:
        self._previews.ask(self._files, jobs.preview)

    def _count(self) -> None:
        now = self._settings
        if self._previews.is_current:
            # Without a group there is nothing to count, and no need to read a large file.
            subject = replace(self._files, columns=now.columns, id_column=now.id_column, group=now.group)
            self._counting.ask(subject, jobs.value_counts if now.group else lambda *_: {})

    def _previewed(self) -> None:
        latest, scenario = self._previews, self._form.scenario
        self._show_status(latest, "Reading the first rows…")
        if latest.is_current and latest.result:
            is_first_look = self._contacts is None
            self._contacts, self._people = latest.result
            if self._contacts.suggested_columns and not scenario.network.columns:
                scenario = edit(scenario, {"network.columns": self._contacts.suggested_columns})
            has_usual_column = "group" in map(str.lower, (self._people or self._contacts).names)
            if scenario.network.group in ("", "group"):
                scenario = edit(scenario, {"network.group": "group" if has_usual_column else ""})
            self._form.show(scenario)
            if is_first_look:
                self._form.choices.action_first()
            self._show_preview()
            self._count()

    def _counted(self) -> None:
        latest = self._counting
        if not self._reading.is_busy:
            self._show_status(latest, "Counting the groups…" if self._settings.group else "")
        if not latest.is_busy:
            self._counts = latest.result if latest.is_current else {}
            self._form.show(self._with_found_values() if latest.is_current else self._form.scenario)

    def _with_found_values(self) -> Scenario:
        """What was said of another column doesn't hold for this one."""
        now, found = self._settings, set(map(comparable, self._counts))
        values = tuple(value for value in now.elderly_values if comparable(value) in found)
        age = now.elderly_from if self._are_ages else None
        if self._are_ages and age is None and not values and str(now.group).lower() == "age":
            age = _USUAL_ELDERLY_AGE
        if not found or age is not None:
            values = NetworkSettings().elderly_values
        return replace(self._form.scenario, network=replace(now, elderly_values=values, elderly_from=age))

    def _read(self) -> None:
        self._show_status(self._reading, "Reading the network…")
        if self._reading.is_current and self._reading.result and self.is_active:
            self.dismiss(replace(self._form.scenario, network=self._reading.subject.network))

    def _show_status(self, request: LatestRequest, while_busy: str) -> None:
        self._status.show(plain(_in_labels(request.error) or (while_busy if request.is_busy else ""), "bold"))

    def _show_preview(self) -> None:
        field = self._form.field
        is_of_contacts = field is not None and field.key in ("network.columns", "network.weight")
        if shown := self._contacts if is_of_contacts else self._people or self._contacts:
            name = Path(self._settings.people_file or self._path) if shown is self._people else self._path
            rows = [(*row, *[""] * len(shown.names))[: len(shown.names)] for row in shown.rows]
            self._preview.show(Table(f"{name.name}: {shown.format}", shown.names, rows))

    def _sections(self, scenario: Scenario) -> list[Section]:
        return [
            Section("Contacts", self._contact_fields(scenario.network)),
            Section("People", self._people_fields(scenario.network)),
        ]

    def _contact_fields(self, settings: NetworkSettings) -> list[Field]:
        contacts, fields = self._contacts, list[Field]()
        if contacts and contacts.needs_columns:
            for end, suggested in enumerate(contacts.suggested_columns or (None, None)):
                fields.append(PersonColumn("network.columns", end, contacts.names, suggested))
        weights = (*map(str, contacts.weights if contacts else ()), "rows")
        advice = "How much each contact counts (← →): by a column or attribute, or by how many rows a pair has."
        fields.append(Chooser("network.weight", weights, "all the same", advice))
        is_guessed = any(each and each.is_encoding_guessed for each in (contacts, self._people))
        if is_guessed or settings.encoding or self._previews.error:
            advice = "For a file that isn't Unicode. Change it (← →) until the names above look right."
            fields.append(Chooser("network.encoding", CODE_PAGES, "guessed", advice))
        return fields

    def _people_fields(self, settings: NetworkSettings) -> list[Field]:
        fields = [Field("network.people_file")]
        if self._people:
            advice = "The people file's column with the ids that the contacts use (← →)."
            fields.append(Chooser("network.id_column", self._people.names, "inferred", advice))
        advice = "Where each person's group or age is (← →). With none, everybody is young."
        fields.append(Chooser("network.group", self._group_choices(settings), "none", advice))
        if self._are_ages or settings.elderly_from is not None:
            fields.append(Field("network.elderly_from"))
        if settings.elderly_from is None and len(self._counts) > MAX_GROUPS:
            fields.append(Field("network.elderly_values"))
        elif settings.elderly_from is None:
            fields += [GroupValue("network.elderly_values", *each) for each in self._counts.items()]
        return fields

    def _group_choices(self, settings: NetworkSettings) -> tuple[str, ...]:
        if self._people or not self._contacts:
            return self._people.names if self._people else ()
        if not self._contacts.needs_columns:
            return self._contacts.names if self._contacts.format != "adjacency matrix" else ()
        free = [at for at in range(1, len(self._contacts.names) + 1) if at not in (settings.columns or ())]
        return tuple(write_typed((first, first + 1)) for first in free if first + 1 in free)


def _in_labels(message: str) -> str:
    """With settings called what the form calls them."""
    return re.sub(r"network\.\w+", lambda key: f"“{SETTINGS[key[0]].label}”" if key[0] in SETTINGS else key[0], message)
