"""The one kind of text box."""

from rich.highlighter import Highlighter
from rich.text import Text
from textual.widgets import Input

from vaxtui.text.encoding import printable


class _Harmless(Highlighter):
    """A preset's name or a file's may hold terminal escapes. They stay in the value, but are not sent."""

    def highlight(self, text: Text) -> None:
        text.plain = "".join(character if printable(character) == character else "?" for character in text.plain)


def text_box(value: str = "") -> Input:
    box = Input(value, compact=True, highlighter=_Harmless())
    box.cursor_blink = False  # An idle app sends nothing.
    return box
