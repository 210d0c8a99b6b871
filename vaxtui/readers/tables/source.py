"""One file's content, once it is out of any archive."""

from dataclasses import dataclass
from functools import cached_property

from vaxtui.base import limits
from vaxtui.errors import InputError
from vaxtui.text.encoding import Decoded, decode_as

# The bytes, their text, and a copy of that while line ends are changed.
_MEMORY_A_BYTE = 4


@dataclass(frozen=True)
class Source:
    name: str
    data: bytes
    is_sheet: bool = False  # a spreadsheet's cells, written out with commas
    is_partial: bool = False  # only the start was read
    code_page: str | None = None  # the user's word for its encoding, should it not be Unicode

    @property
    def text(self) -> str:
        return self.decoded.text

    @cached_property
    def decoded(self) -> Decoded:
        if not self.is_partial:
            return decode_as(self.data, self.name, self.code_page)
        # The cut may fall inside a character, which would make UTF-8 look like another encoding.
        end = self.data.rfind(b"\n") + 1 or self.data.rfind(b"\r") + 1 or self.data.rfind(b" ") + 1
        text, is_guess = decode_as(self.data[: end - end % 4 if b"\0" in self.data else end], self.name, self.code_page)
        return Decoded(text[: text.rfind("\n") + 1] or text, is_guess)

    @cached_property
    def line_ends(self) -> int:
        return self.text.count("\n")

    def require_memory(self, a_character: int) -> None:
        """Refuse to read it if that takes more memory than is free, at so many bytes for each character."""
        limits.require_memory(a_character * len(self.text), f"Reading {self.name}")


def require_file_size(size: int, name: str) -> None:
    """Refuse a file that, unpacked, is past the limit or the machine's memory."""
    if size > limits.MAX_FILE_BYTES:
        raise InputError(f"{name} is larger, unpacked, than the limit of {limits.MAX_FILE_BYTES:,} bytes.")
    limits.require_memory(_MEMORY_A_BYTE * size, f"Reading {name}")


def complaint(error: BaseException) -> str:
    """What a library said about a file, short and safe to show."""
    said = " ".join(str(error).split()) or type(error).__name__
    return "".join(character for character in said[:200] if character.isprintable()).rstrip(".")
