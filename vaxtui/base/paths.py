"""Paths as they are written into a file that may be moved."""

import os
from pathlib import Path

MOST_STEPS_UP = 2


def portable(path: str, folder: Path) -> str:
    """Relative to the folder if the file is in it, or near enough to be of the same project and move with it."""
    relative = Path(os.path.relpath(path, folder))
    if not (steps_up := relative.parts.count("..")):
        return f"./{relative}"
    shared = folder.absolute().parents[steps_up - 1]
    is_project = steps_up <= MOST_STEPS_UP and not Path(os.path.expanduser("~")).is_relative_to(shared)  # noqa: PTH111
    # Out of a folder that is a link, ".." leads somewhere else.
    is_same = os.path.realpath(folder / relative) == os.path.realpath(path)
    return str(relative) if is_project and is_same else path
