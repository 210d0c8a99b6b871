"""A run's folder, and what anybody can read from it."""

import contextlib
import json
import os
import socket
import time
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal

from vaxtui.base.atomic import DRAFTS, write_atomically
from vaxtui.base.home import home
from vaxtui.base.records import DAMAGE, Record, from_plain, to_plain
from vaxtui.errors import InputError, VaxtuiError, reason
from vaxtui.scenario.scenario import Scenario, edit
from vaxtui.scenario.toml import from_tables
from vaxtui.store.lock import is_locked
from vaxtui.store.moves import Moves, moved_name, moved_tables, moved_with_folder
from vaxtui.studies import STUDIES
from vaxtui.studies.study import Study, study_named
from vaxtui.text.cells import shown

RUN_FORMAT = 1
# Under the first rules, tables' columns were scored, and ">64" included those of 64.
TABLE_RULES = 2
State = Literal["running", "done", "stopped", "died"]
# Generous, because hosts' clocks differ and shared file systems lag.
SILENCE_SECONDS = 120

MANIFEST, STATUS, RESULT, LOCK, STOP, LOG = "run.json", "status.json", "result.json", "run.lock", "run.stop", "run.log"
CHECKPOINTS = ("checkpoint.zip", "checkpoint-before.zip")
EARLIER_RESULTS = "run-earlier-result-*.json"
OWN_FILES = (STATUS, RESULT, STOP, LOG, *CHECKPOINTS, MANIFEST, LOCK)


@dataclass(frozen=True)
class Manifest:
    """What the run is of. `inputs` has a checksum of each thing read, once it has been."""

    format: int
    id: str
    kind: str  # the study's name
    created: float
    scenario: dict[str, Any]
    versions: dict[str, str]
    made_folder: bool
    inputs: dict[str, str] | None = None
    least_generations: int = 0  # Earlier versions kept this apart from the scenario.
    folder: str | None = None  # where the run was when its inputs had these paths
    table_rules: int = 1

    def moved(self, moves: Moves) -> "Manifest":
        inputs = self.inputs and {moved_name(name, moves): checksum for name, checksum in self.inputs.items()}
        return replace(self, scenario=moved_tables(self.scenario, moves), inputs=inputs)


@dataclass(frozen=True)
class Status:
    """What the process at work last said."""

    state: State = "died"
    host: str = ""
    pid: int = 0
    heartbeat: float = 0.0
    share: float = 0.0
    headline: str = ""


@dataclass(frozen=True)
class Run:
    path: Path

    @property
    def id(self) -> str:
        return self.path.name

    @property
    def handle(self) -> str:
        """What to type for RUN."""
        return self.id if self.path.parent == runs_folder() else str(self.path)

    @property
    def exists(self) -> bool:
        return os.access(self.path / MANIFEST, os.F_OK)

    def manifest(self) -> Manifest:
        """With the paths of any inputs that were moved or copied along with the run."""
        plain = self._read(MANIFEST, dict)
        if plain.get("format") != RUN_FORMAT:
            raise InputError(f"{self.path} has run format {plain.get('format')}, which needs a later vaxtui.")
        manifest, here = self._read(MANIFEST, Manifest), self.path.resolve()
        moves = moved_with_folder(manifest.scenario, manifest.folder, here) if manifest.folder else {}
        return replace(manifest.moved(moves), folder=str(here))

    def study(self) -> Study[Any]:
        if (kind := self.manifest().kind) not in STUDIES:
            raise InputError(f"{self.path} is a run of {shown(kind)}, which needs a later vaxtui.")
        return study_named(kind)

    def scenario(self) -> Scenario:
        manifest = self.manifest()
        scenario = from_tables(manifest.scenario, self.path)
        if manifest.least_generations and scenario.optimizer.method == "robust":
            return edit(scenario, {"optimizer.least_generations": manifest.least_generations})
        return scenario

    def status(self) -> Status:
        try:
            return self._read(STATUS, Status)
        except InputError:
            return Status()

    def state(self) -> State:
        """The lock is the proof of life. Locks may not reach across hosts, so there a recent heartbeat counts too."""
        locked = is_locked(self.path / LOCK)
        if locked or self.has_heartbeat(here_too=locked is None):
            return "running"
        if (self.path / RESULT).exists():
            return "done"
        return "stopped" if self.status().state == "stopped" else "died"

    def has_heartbeat(self, *, here_too: bool) -> bool:
        status = self.status()
        is_recent = status.state == "running" and time.time() - status.heartbeat < SILENCE_SECONDS
        return is_recent and (here_too or status.host != socket.gethostname())

    def result(self) -> Any:
        if not (self.path / RESULT).exists():
            return None
        return self._read(RESULT, self.study().record)

    def request_stop(self) -> None:
        """A file rather than a signal, so that it works from any host."""
        write_atomically(self.path / STOP, "", through_links=False)

    def delete(self) -> None:
        """Remove what the run wrote, and nothing else that may be in its folder."""
        if self.state() == "running":
            raise InputError(f"Run {self.id} is still going. Stop it first.")
        folder, link = self.path.resolve(), runs_folder() / self.id
        is_ours = folder.parent == runs_folder().resolve()
        with contextlib.suppress(InputError):
            manifest = self.manifest()
            is_ours, link = manifest.made_folder, runs_folder() / Path(manifest.id).name
        try:
            for file in (*folder.glob(EARLIER_RESULTS), *folder.glob(DRAFTS), *(folder / own for own in OWN_FILES)):
                file.unlink(missing_ok=True)
            if is_ours and not any(folder.iterdir()):
                folder.rmdir()
            if os.path.islink(link):  # noqa: PTH114
                link.unlink()
        except OSError as error:
            raise VaxtuiError(f"Can't delete {self.path}: {reason(error)}.") from None

    def write(self, name: str, record: Manifest | Status) -> None:
        write_atomically(self.path / name, json.dumps(to_plain(record), indent=1) + "\n", through_links=False)

    def _read(self, name: str, kind: type[Record]) -> Record:
        try:
            return from_plain(json.loads((self.path / name).read_bytes()), kind)
        except OSError as error:
            raise InputError(f"Can't read {self.path / name}: {reason(error)}.") from None
        except DAMAGE as error:
            raise InputError(f"{self.path / name} is damaged: {error}.") from None


def runs_folder() -> Path:
    return home() / "runs"


def own_status(state: State, share: float, headline: str) -> Status:
    return Status(state, socket.gethostname(), os.getpid(), time.time(), share, headline)
