"""Choosing a file by typing its path or walking to it."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from textual.app import App

from vaxtui.readers.tables.archive import inner_name, members
from vaxtui.tui.dialogs.questions import Pick
from vaxtui.tui.notices import tell

MOST_ENTRIES = 500
UP = f"..{os.sep}"


class FilePicker(Pick):
    def __init__(self, title: str, folder: Path | None = None) -> None:
        super().__init__(title, "Type a path, or walk to the file with the arrows and Enter.")
        self.box.select_on_focus = False
        self.box.value = f"{folder}{os.sep}" if folder else ""

    def matches(self, typed: str) -> Sequence[tuple[str, str]]:
        folder, start = self._split(typed)
        try:
            with os.scandir(folder) as entries:
                wanted = [e for e in entries if e.name.startswith(start) and (start or not e.name.startswith("."))]
                names = sorted(entry.name + os.sep if entry.is_dir() else entry.name for entry in wanted)
        except (OSError, ValueError):
            names = []
        up = [] if start else [UP]
        return [(name, "") for name in up + names[:MOST_ENTRIES]]

    def choose(self, name: str, *, is_listed: bool) -> None:
        folder, start = self._split(self.box.value.strip())
        path = os.path.normpath(folder / (name if is_listed else start))
        if is_listed and name.endswith(os.sep):
            self.box.value = path.rstrip(os.sep) + os.sep
            self.box.action_end()
        elif os.path.isfile(path) or os.path.isfile(folder):  # noqa: PTH113
            self.dismiss(path)
        else:
            tell(self.app, f"There is no file {path}.")

    @staticmethod
    def _split(typed: str) -> tuple[Path, str]:
        """A second root starts the path afresh, so that a whole path can be pasted after the folder shown."""
        typed = os.sep + typed.rpartition(os.sep * 2)[2] if os.sep * 2 in typed else typed
        folder, start = os.path.split(os.path.expanduser(typed))  # noqa: PTH111
        return Path(folder).absolute(), start


async def choose_table(app: App[Any], title: str, folder: Path | None) -> str | None:
    path = await app.push_screen_wait(FilePicker(title, folder))
    if not path or len(found := members(path)) == 1:
        return path
    entries = [(inner_name(member, path), "") for member in found]
    chosen = await app.push_screen_wait(Pick(title, f"{Path(path).name} holds several tables. Which one?", entries))
    return chosen and str(Path(path) / chosen)


def folder_of(path: str) -> Path | None:
    """A path may lead into a workbook."""
    return next((folder for folder in Path(path).parents if folder.is_dir()), None)
