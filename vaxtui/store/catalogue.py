"""The user's runs."""

import os
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from vaxtui.errors import InputError, suggestion
from vaxtui.report.table import Table
from vaxtui.report.tables import duration
from vaxtui.store.folder import Run, State, runs_folder
from vaxtui.text.cells import shortened


@dataclass(frozen=True)
class Summary:
    id: str
    folder: str
    kind: str
    name: str
    state: State
    progress: float
    created: float
    host: str
    headline: str


def new_id(kind: str) -> str:
    return f"{time.strftime('%y%m%d-%H%M%S')}-{kind}-{os.urandom(2).hex()}"


def list_runs() -> list[Run]:
    """Newest first. A run that was stored elsewhere is here as a link."""
    try:
        return [run for run in map(Run, sorted(runs_folder().iterdir(), reverse=True)) if _is_current(run)]
    except OSError:
        return []


def find_run(name: str) -> Run:
    """By its folder, its id, or a part of the id that no other run has."""
    if (given := Run(Path(name).absolute())).exists:
        return given
    runs = list_runs()
    matches = [run for run in runs if run.id == name] or [run for run in runs if name and name in run.id]
    if len(matches) == 1:
        return matches[0]
    if matches:
        raise InputError(f"{name} could be any of {len(matches)} runs, such as {matches[0].id} or {matches[1].id}.")
    raise InputError(f"There is no run {name}.{suggestion(name, (run.id for run in runs))} `vaxtui runs` lists them.")


def _is_current(run: Run) -> bool:
    """A link is stale if its folder has since been emptied and used for another run."""
    try:
        return run.exists and (not run.path.is_symlink() or run.manifest().id == run.id)
    except InputError:
        return True


def summarise(run: Run) -> Summary:
    state, status, folder = run.state(), run.status(), str(run.path.resolve())
    share = 1.0 if state == "done" else status.share
    try:
        manifest = run.manifest()
    except InputError as error:
        return Summary(run.id, folder, "?", "", state, share, status.heartbeat, status.host, str(error))
    name = str(manifest.scenario.get("name", ""))
    return Summary(run.id, folder, manifest.kind, name, state, share, manifest.created, status.host, status.headline)


def runs_table(runs: Sequence[Summary]) -> Table:
    rows = [
        (r.id, shortened(r.name, 16), r.state, f"{r.progress:.0%}", duration(time.time() - r.created), r.headline)
        for r in runs
    ]
    return Table("", ("Run", "Name", "State", "Done", "Age", "Headline"), rows)
