"""Bytes to text, and users' text made safe to show."""

import codecs
import re
from typing import NamedTuple

from vaxtui.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_GUESS = "guess"
_DECLARED_IN_XML = re.compile(rb"<\?xml[^>]*encoding=[\"'](?!utf)([\w-]+)", re.IGNORECASE)
_PLAINLY_UTF8 = re.compile(rb"[\xc2\xc3][\x80-\xbf]|[\xe2-\xe9][\x80-\x9f][\x80-\xbf]|([\xc4-\xdb][\x80-\xbf]){2}")
_STRAY_BYTES = re.compile("[\udc80-\udcff]+")
_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


class NotText(InputError):
    """No encoding that was tried fits the file."""


class Decoded(NamedTuple):
    text: str
    is_guess: bool  # Nothing says which code page it is in, so it is read as Windows-1252.


def decode_as(data: bytes, name: str, code_page: str | None = None) -> Decoded:
    """With \\n line ends. By a byte-order mark or an XML declaration; else UTF-16 or UTF-8; else the code page."""
    for encoding in _encodings(data, code_page or _GUESS):
        try:
            text = _decode_mixed(data) if encoding == _GUESS else data.decode(encoding)
        except (UnicodeError, LookupError):
            continue
        if "\0" not in text:
            text = text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip("\x1a")
            return Decoded(text, is_guess=encoding == _GUESS)
    raise NotText(f"{name} is not text in UTF-8, UTF-16 or {printable(code_page or 'Windows-1252')}. Save it as UTF-8.")


def printable(text: str) -> str:
    """The text with its control characters spelt out, so that a terminal shows them and doesn't obey them."""
    return _CONTROL.sub(lambda found: found[0].encode("unicode_escape").decode(), text)


def _encodings(data: bytes, code_page: str) -> tuple[str, ...]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return (encoding,)
    start = data[:4096]
    if start.count(0) > len(start) // 4:
        return ("utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be",)
    if declared := _DECLARED_IN_XML.match(start):
        return (declared[1].decode(),)
    return ("utf-8", code_page)


def _decode_mixed(data: bytes) -> str:
    """Windows-1252, unless parts are plainly UTF-8, as in joined files: José must be one name in both parts."""
    if not _PLAINLY_UTF8.search(data):
        return data.decode("cp1252")
    text = data.decode("utf-8", "surrogateescape")
    return _STRAY_BYTES.sub(lambda found: found[0].encode("utf-8", "surrogateescape").decode("cp1252"), text)
