"""Files that aren't Unicode. A few names are too little for any detector, so the user is shown the likely readings."""

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace

from vaxtui.errors import InputError, SettingError
from vaxtui.readers.tables.source import Source
from vaxtui.text.cells import shown
from vaxtui.text.encoding import NotText

# Those of Windows in each region, the commonest first, then of the Mac, DOS and Unix.
CODE_PAGES = (
    "cp1252", "cp1250", "cp1251", "cp1254", "cp1253", "cp1257", "cp1255", "cp1256", "cp874", "cp932", "gb18030",
    "cp949", "cp950", "mac_roman", "cp850", "iso8859-2", "koi8-r",
)  # fmt: skip
_KEY = "network.encoding"
_SHOWN_READINGS = 3
_CELL = re.compile(rb'[^,;|\t\r\n"<>]{0,20}[\x80-\xff][^,;|\t\r\n"<>]{0,20}')


@contextmanager
def known_encoding(encoding: str | None) -> Iterator[None]:
    """Check the setting, and name it if a file fits no encoding."""
    try:
        "a".encode(encoding or "utf-8")
    except (LookupError, ValueError):
        problem = f"{shown(encoding or '')} is no encoding. Give one such as cp1250 or shift_jis."
        raise SettingError(_KEY, problem) from None
    try:
        yield
    except NotText as error:
        raise InputError(f"{error} Or give its encoding as {_KEY}.") from error


def guess_notes(source: Source) -> list[str]:
    """If the encoding is a guess: what it makes of a name, and what others would."""
    if not source.decoded.is_guess:
        return []
    first = re.search(rb"[\x80-\xff]", source.data)
    cell = _CELL.search(source.data, max(0, first.start() - 20) if first else 0)
    by_text: dict[str, str] = {}
    for code_page in CODE_PAGES:
        with suppress(UnicodeError):
            by_text.setdefault((cell[0] if cell else b"").decode(code_page).strip(), code_page)
    listed = ", ".join(f"{page} gives {shown(text)}" for text, page in list(by_text.items())[:_SHOWN_READINGS])
    guess = f"{source.name} is not UTF-8, and its encoding is a guess: cp1252."
    return [f"{guess} If names look wrong, set {_KEY}: {listed}."]


def readings(source: Source) -> Iterator[Source]:
    """The source in each encoding that it could have, the usual one first."""
    with suppress(NotText):
        is_guess = source.decoded.is_guess
        yield source
        if not is_guess:
            return
    for code_page in CODE_PAGES:
        with suppress(NotText):
            if (other := replace(source, code_page=code_page)).text:
                yield other
