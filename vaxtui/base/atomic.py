"""Writes that leave either the old file or the new one, never a part."""

import contextlib
import os
import secrets
import stat
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import BinaryIO

from vaxtui.errors import VaxtuiError, reason

DRAFTS = ".vaxtui-*.part"
# Writes a file that is too large to be put together in memory first.
Writer = Callable[[BinaryIO], object]


class WriteError(VaxtuiError):
    """A file could not be written; what was there before is untouched."""


def write_atomically(
    path: Path, content: bytes | str | Writer, *, keep_previous_as: Path | None = None, through_links: bool = True
) -> None:
    """Write beside the file, flush to the disk, then rename over it. Who may read it stays as it was.

    A run's own files are not written `through_links`, as its folder may have come from somebody else.
    """
    data = content.encode() if isinstance(content, str) else content
    write: Writer = data if callable(data) else lambda file: file.write(data)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        if through_links and _is_stream(path):
            with path.open("wb") as stream:
                write(stream)
        else:
            _replace(Path(os.path.realpath(path)) if through_links else path, write, keep_previous_as)
    except OSError as error:
        raise WriteError(f"Can't write {path}: {reason(error)}.") from error


def _is_stream(path: Path) -> bool:
    """A pipe or a device, such as /dev/null, must not be replaced by a file."""
    return path.is_fifo() or path.is_char_device()


def _replace(path: Path, write: Writer, keep_previous_as: Path | None) -> None:
    draft = path.parent / DRAFTS.replace("*", secrets.token_hex(6))
    before = path.stat() if path.is_file() and not path.is_symlink() else None
    try:
        # Private from the start, as whoever has opened a file can go on reading it.
        with open(draft, "xb", opener=partial(os.open, mode=0o600 if before else 0o666)) as file:
            if before:
                _give_same_access(file.fileno(), before)
            write(file)
            file.flush()
            os.fsync(file.fileno())
        if keep_previous_as and path.exists():
            path.replace(keep_previous_as)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _give_same_access(descriptor: int, before: os.stat_result) -> None:
    mode = before.st_mode & 0o777
    try:
        os.fchown(descriptor, -1, before.st_gid)
    except OSError:
        mode &= ~stat.S_IRWXG  # What one group was allowed must not pass to another.
    with contextlib.suppress(OSError):  # Some file systems have no modes, and only root can give a file away.
        os.fchmod(descriptor, mode)
        os.fchown(descriptor, before.st_uid, -1)
