"""The fallback for terminals without Unicode. Each character becomes one other, so that columns still line up."""

import locale
import os
import sys
import unicodedata

from rich.cells import cell_len

_SPELT = dict(zip("ψαβγε●■▲◆×○★≈…→←↑↓–—−“”‘’·░█┊▼▶⏎≤≥✓", "pabge*#^%xo*~.><^v---\"\"''.:#|v>e<>x", strict=True))
_SPELT |= dict(zip("▁▂▃▄▅▆▇╸‖•═", "__===##-=.=", strict=True))


def wants_ascii() -> bool:
    """Asked for, or the locale or the output isn't UTF-8."""
    encodings = (getattr(sys.stdout, "encoding", None) or "utf-8", locale.getencoding())
    return os.environ.get("VAXTUI_ASCII", "0") not in ("", "0") or not all("utf" in each.lower() for each in encodings)


def to_ascii(text: str) -> str:
    return text if text.isascii() else "".join(map(_plain, text))


def _plain(character: str) -> str:
    if character.isascii():
        return character
    if character in _SPELT:
        return _SPELT[character]
    name = unicodedata.name(character, "")
    if name.startswith("BRAILLE"):
        dots = ord(character) & 0xFF
        return "-" if dots & 0x36 else "'" if dots & 0x09 else "." if dots else " "
    if name.startswith("BOX DRAWINGS"):
        return "+" if " AND " in name else "|" if name.endswith(("VERTICAL", "UP", "DOWN")) else "-"
    if "BLOCK" in name:
        return "|" if name.startswith(("LEFT", "RIGHT")) else "-"
    bare = unicodedata.normalize("NFKD", character)[0]
    return (bare if bare.isascii() else "?") * cell_len(character)
