"""Choosing a population: a country, or a contact matrix and a table of ages."""

import asyncio
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from textual import work
from textual.app import App

from vaxtui.errors import InputError
from vaxtui.readers.populations.countries import country_name, list_countries
from vaxtui.readers.tables.archive import inner_name, members
from vaxtui.scenario.sections import NetworkSettings
from vaxtui.tui.dialogs.file_picker import FilePicker
from vaxtui.tui.dialogs.questions import Pick
from vaxtui.tui.notices import tell


class CountryPicker(Pick):
    """It opens before the list has loaded, so that the letters typed meanwhile aren't taken for commands."""

    def __init__(self) -> None:
        super().__init__("Choose a country", "Type a part of its name. The network gets its ages and contact matrix.")

    def on_mount(self) -> None:
        self._load()

    def matches(self, typed: str) -> Sequence[tuple[str, str]]:
        """UK is the United Kingdom before it is the start of Ukraine."""
        return sorted(super().matches(typed), key=lambda entry: typed.lower() not in entry[1].lower().split(", "))

    @work
    async def _load(self) -> None:
        try:
            countries = await asyncio.to_thread(list_countries)
        except InputError as error:
            tell(self.app, str(error), is_error=True)
            self.dismiss()
        else:
            self._entries = [(country.name, ", ".join(country.other_names)) for country in countries]
            self._narrow()


async def choose_country(app: App[Any]) -> NetworkSettings | None:
    typed = await app.push_screen_wait(CountryPicker())
    return NetworkSettings(country=await asyncio.to_thread(country_name, typed)) if typed else None


async def choose_matrix(app: App[Any], current: NetworkSettings) -> NetworkSettings | None:
    """Both files are read first, so that a bad one leaves the scenario as it was."""
    from vaxtui.readers.populations.read import read_population

    folder = _folder(current.matrix) if current.matrix else None
    matrix = await _choose_table(app, "1 of 2: the contact matrix, with a row for the person's age", folder)
    ages = matrix and await _choose_table(app, "2 of 2: the table of people by age", _folder(matrix))
    if not ages:
        return None
    chosen = NetworkSettings(matrix=matrix, ages=ages)
    await asyncio.to_thread(read_population, chosen)
    return chosen


async def _choose_table(app: App[Any], title: str, folder: Path | None) -> str | None:
    path = await app.push_screen_wait(FilePicker(title, folder))
    if not path or len(found := members(path)) == 1:
        return path
    entries = [(inner_name(member, path), "") for member in found]
    chosen = await app.push_screen_wait(Pick(title, f"{Path(path).name} holds several tables. Which one?", entries))
    return chosen and str(Path(path) / chosen)


def _folder(path: str) -> Path | None:
    """A path may lead into a workbook."""
    return next((folder for folder in Path(path).parents if folder.is_dir()), None)
