"""Sending only the cells that changed.

For each changed stretch of a line, Textual sends all from the left edge of its widget. A picture in which scattered
cells change would cost dozens of times what it needs to, so an update is cut down before it is written.
That needs Textual's private parts. If they change, updates are sent whole.
"""

from typing import Any

from textual.strip import Strip


def trimmed(argument: Any) -> Any:
    """An update without the cells that didn't change, and anything else as it is."""
    try:
        from textual._compositor import ChopsUpdate

        return _trimmed(argument) if isinstance(argument, ChopsUpdate) else argument
    except (ImportError, AttributeError, TypeError, ValueError, LookupError):
        return argument


def _trimmed(update: Any) -> Any:
    pieces: list[dict[int, Strip | None]] = [{} for _ in update.chops]
    ends: list[list[int]] = [[] for _ in update.chops]
    for y, first, after in update.spans:
        for (start, strip), end in zip(update.chops[y].items(), update.chop_ends[y], strict=False):
            if strip is None or start >= after or end <= first:
                continue
            if strip.cell_length != len(strip.text):  # A wide character must not be cut in two.
                return update
            left, right = max(start, first), min(end, after)
            pieces[y][left] = strip.crop(left - start, right - start)
            ends[y].append(right)
    return type(update)(pieces, update.spans, ends)
