"""Messages that appear over the screen for a while."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from textual.app import App

from vaxtui.errors import VaxtuiError
from vaxtui.text.encoding import printable


def tell(app: App[Any], message: str, *, is_error: bool = False) -> None:
    app.notify(
        printable(message), markup=False, severity="error" if is_error else "information", timeout=15 if is_error else 6
    )


@contextmanager
def telling_errors(app: App[Any]) -> Iterator[None]:
    try:
        yield
    except VaxtuiError as error:
        tell(app, str(error), is_error=True)
