"""Results go to standard output; progress and warnings to standard error."""

import io
import sys
from collections.abc import Iterable
from typing import IO, Any, TextIO, cast

from rich.console import Console
from rich.text import Text

from vaxtui.report.ascii import to_ascii, wants_ascii
from vaxtui.text.encoding import printable

CHART_WIDTH, CHART_HEIGHT = 100, 16
# For output that goes to a file or a pipe, where no line need be folded.
UNLIMITED_WIDTH = 160


class _Forgiving(io.TextIOBase):
    """Falls back to ASCII where it must. On standard error, a lost terminal is no reason to end a run."""

    def __init__(self, stream: TextIO) -> None:
        self._stream, self._is_ascii = stream, wants_ascii()

    def isatty(self) -> bool:
        return self._stream.isatty()

    def fileno(self) -> int:
        return self._stream.fileno()

    def write(self, text: str) -> int:
        try:
            self._stream.write(to_ascii(text) if self._is_ascii else text)
            self._stream.flush()
        except OSError:
            if self._stream is sys.stdout:
                raise
        return len(text)


def console(*, errors: bool = False) -> Console:
    stream = sys.stderr if errors else sys.stdout
    width = None if stream.isatty() else UNLIMITED_WIDTH
    return Console(file=cast(IO[str], _Forgiving(stream)), width=width, markup=False, highlight=False, emoji=False)


def show(*parts: Any) -> None:
    """Print tables and sentences with a blank line between them."""
    out = console()
    for index, part in enumerate(parts):
        if index:
            out.print()
        if isinstance(part, str):
            out.print(Text(printable(part)), soft_wrap=not out.is_terminal)
        else:
            out.print(part)


def show_json(document: str) -> None:
    print(document, flush=True)


def chart_text(chart: Any) -> Text:
    from vaxtui.report.terminal_chart import draw

    lines = draw(chart, min(console().width, CHART_WIDTH), CHART_HEIGHT).lines
    return Text("\n").join([Text(chart.title, "bold"), *lines])


def complain(message: str) -> None:
    console(errors=True).print(Text(printable(message)), soft_wrap=True)


def warn(notes: Iterable[str]) -> None:
    for note in notes:
        complain(f"Note: {note}")
