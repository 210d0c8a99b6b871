"""Files that aren't Unicode. A few names are too little for any detector, so the user is shown the likely readings."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from vaxtui.readers.tables.source import Source
from vaxtui.text.cells import shown
from vaxtui.text.encoding import NotText

# Those of Windows in each region, the commonest first, then of the Mac, DOS and Unix.
CODE_PAGES = (
    "cp1252", "cp1250", "cp1251", "cp1254", "cp1253", "cp1257", "cp1255", "cp1256", "cp874", "cp932", "gb18030",
    "cp949", "cp950", "mac_roman", "cp850", "iso8859-2", "koi8-r",
)  # fmt: skip
_SHOWN_READINGS = 3
_CELL = re.compile(rb'[^,;|\t\r\n"<>]{0,20}[\x80-\xff][^,;|\t\r\n"<>]{0,20}')


def guess_notes(source: Source, key: str) -> list[str]:
    """If the encoding is a guess: what it makes of a name, and what others would. `key` gives another."""
    if not source.decoded.is_guess:
        return []
    first = re.search(rb"[\x80-\xff]", source.data)
    cell = _CELL.search(source.data, max(0, first.start() - 20) if first else 0)
    by_text: dict[str, str] = {}
    for code_page in CODE_PAGES:
        with suppress(UnicodeError):
            by_text.setdefault((cell[0] if cell else b"").decode(code_page).strip(), code_page)
    listed = ", ".join(f"{page} gives {shown(text)}" for text, page in list(by_text.items())[:_SHOWN_READINGS])
    return [
        f"{source.name} is not UTF-8, and its encoding is a guess: cp1252. If names look wrong, set {key}: {listed}."
    ]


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
