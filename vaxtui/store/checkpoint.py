"""Checkpoints: a zip of two JSON files, whose checksums show damage."""

import zipfile
from dataclasses import dataclass, field, replace
from typing import Any, BinaryIO

import msgspec

from vaxtui.base.atomic import write_atomically
from vaxtui.base.records import DAMAGE, from_plain, json_pieces, to_compact_json
from vaxtui.compute.journal import Journal, migrated
from vaxtui.compute.progress import Progress
from vaxtui.errors import reason
from vaxtui.store.folder import CHECKPOINTS, Run


@dataclass(frozen=True)
class Checkpoint:
    progress: Progress = field(default_factory=Progress)
    journal: Journal = field(default_factory=Journal)
    warning: str = ""


def write_checkpoint(run: Run, progress: Progress, journal: Journal) -> None:
    def write(file: BinaryIO) -> None:
        with zipfile.ZipFile(file, "w") as archive:
            for name, record in (("progress.json", progress), ("journal.json", journal)):
                with archive.open(name, "w", force_zip64=True) as member:
                    member.writelines(json_pieces(record, to_compact_json))

    latest, before = (run.path / name for name in CHECKPOINTS)
    write_atomically(latest, write, keep_previous_as=before, through_links=False)


def read_checkpoint(run: Run, *, with_journal: bool = True) -> Checkpoint:
    """The latest whole checkpoint. With none, the start: the run would come to the same result from there."""
    faults = []
    for name in CHECKPOINTS:
        try:
            with zipfile.ZipFile(run.path / name) as archive:
                progress = _progress(msgspec.json.decode(archive.read("progress.json")), run)
                journal = migrated(msgspec.json.decode(archive.read("journal.json"))) if with_journal else Journal()
        except FileNotFoundError:
            continue
        except (OSError, zipfile.BadZipFile, EOFError, RuntimeError, *DAMAGE) as error:
            faults.append(f"{run.path / name} is damaged ({reason(error) if isinstance(error, OSError) else error}).")
        else:
            return Checkpoint(progress, journal, f"{faults[0]} Going on from the one before." if faults else "")
    return Checkpoint(warning=f"{' '.join(faults)} Starting again, which gives the same result." if faults else "")


def _progress(stored: dict[str, Any], run: Run) -> Progress:
    progress = from_plain(stored, Progress)
    # Releases up to 4899404 had a key for each study.
    so_far = progress.so_far or stored.get("grid") or stored.get("search") or stored.get("advice")
    return replace(progress, so_far=from_plain(so_far, run.study().so_far) if so_far else None)
