"""Writes that leave either the old file or the new one, never a part."""

import os
import secrets
from pathlib import Path

from vaxtui.errors import VaxtuiError, reason

DRAFTS = ".vaxtui-*.part"


class WriteError(VaxtuiError):
    """A file could not be written; what was there before is untouched."""


def write_atomically(path: Path, content: bytes | str, *, keep_previous_as: Path | None = None) -> None:
    """Write beside the file, flush to the disk, then rename over it."""
    draft = path.with_name(DRAFTS.replace("*", secrets.token_hex(6)))
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            with draft.open("xb") as file:
                file.write(content.encode() if isinstance(content, str) else content)
                file.flush()
                os.fsync(file.fileno())
            if keep_previous_as and path.exists():
                path.replace(keep_previous_as)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise WriteError(f"Can't write {path}: {reason(error)}.") from error
