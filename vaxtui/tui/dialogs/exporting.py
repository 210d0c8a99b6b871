"""Asking where files should go, and writing them without holding up the screen."""

import os
import re
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from textual.app import App, ComposeResult
from textual.widgets import Static

from vaxtui.errors import InputError
from vaxtui.report.table import plain
from vaxtui.report.tables import pace
from vaxtui.scenario.scenario import Scenario
from vaxtui.store.task import Task, writing
from vaxtui.studies.export import export
from vaxtui.studies.study import Study, study_of
from vaxtui.tui.dialogs.questions import Dialog, Prompt, may_overwrite
from vaxtui.tui.latest_request import POLL_SECONDS
from vaxtui.tui.notices import tell


class Writing(Dialog[None]):
    """Runs the task and shows its progress. Closing it stops the task."""

    def __init__(self, path: Path, export: Task[str]) -> None:
        super().__init__()
        self._path, self._export, self._line = path, export, Static(classes="question")

    def compose(self) -> ComposeResult:
        with self.frame("Export", "Esc Stop"):
            yield self._line

    def on_mount(self) -> None:
        self._export.start()
        self._poll()
        self.set_interval(POLL_SECONDS, self._poll)

    def on_unmount(self) -> None:
        self._export.stop()

    def _poll(self) -> None:
        self._line.update(plain(f"Writing {self._path}: {pace(self._export.progress)}"))
        if self._export.ended.is_set() and self.is_active:
            self.dismiss()


def file_stem(scenario: Scenario) -> str:
    return re.sub(r"[^\w-]+", "-", scenario.name).strip("-")[:60] or "vaxtui"


async def write_somewhere(
    app: App[Any],
    question: str,
    suggested: str,
    write: Callable[[Path], str],
    files_of: Callable[[Path], list[Path]] = lambda path: [path],
) -> None:
    """`write` returns what to tell the user; `files_of` lists what it would write. After a failure we ask again."""
    problem = ""
    while typed := await app.push_screen_wait(Prompt("Export", problem + question, suggested)):
        path, suggested = Path(os.path.expanduser(typed)).absolute(), typed  # noqa: PTH111
        try:
            files = files_of(path)
        except InputError as error:
            problem = f"{error}\n\n"
            continue
        taken = next(filter(os.path.lexists, files), None)
        if taken and not await may_overwrite(app, f"{taken} exists already."):
            continue
        task = writing(partial(write, path))
        await app.push_screen_wait(Writing(path, task))
        if task.error is None:
            tell(app, task.result or "The export was stopped.")
            return
        problem = f"{task.error}\n\n"


async def export_result(app: App[Any], scenario: Scenario, result: Any) -> None:
    def write(folder: Path) -> str:
        files, notes = export(scenario, result, folder, overwrite=True)
        return " ".join([f"Wrote {len(files)} files to {folder}.", *notes])

    await write_somewhere(
        app, "A folder for the tables, figures and report:", f"{file_stem(scenario)}-{study_of(result).noun}", write
    )


async def export_file(
    app: App[Any], question: str, suggested: str, study: Study[Any], scenario: Scenario, result: Any
) -> None:
    def write(path: Path) -> str:
        return f"Wrote {' and '.join(map(str, study.write(scenario, result, path)))}."

    await write_somewhere(app, question, suggested, write, study.files_at)
