"""From a path to the files in it: plain, gzip, zip or a workbook, told apart by content."""

import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from vaxtui.errors import InputError, reason
from vaxtui.readers.tables.source import Source, complaint, require_file_size
from vaxtui.readers.tables.spreadsheet import read_sheet, sheet_names
from vaxtui.text.cells import examples, folded, shown
from vaxtui.text.encoding import printable

START_BYTES = 1024**2
_DEEPEST = 3
_GZIP, _ZIP = b"\x1f\x8b", (b"PK\x03\x04", b"PK\x05\x06")
_UNREAD = {
    rb"\xd0\xcf\x11\xe0": "an old or password-protected Excel file. Save it as xlsx or CSV",
    rb"BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd|.{257}ustar[\0 ]": "not gzip or zip. Unpack it first",
    rb"\x80[\x02-\x05]": "a Python pickle, which could run code and is never opened. Save it as GraphML or CSV",
    rb"%PDF-": "a PDF. Save its table as CSV",
}
_PAPERWORK = re.compile(
    r"(^|/)(__MACOSX/|\.[^/.]|(read ?me|licen[cs]e|citation)[^/]*$|(notes|about|cover|contents|thumbs\.db)$)"
    r"|\.(md|pdf|html?|png|jpe?g|docx)$",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Member:
    """A file, a file in a zip, or a sheet. `load(False)` may stop after the start of it."""

    name: str
    load: Callable[[bool], Source]

    def in_code_page(self, code_page: str | None) -> "Member":
        return Member(self.name, lambda whole: replace(self.load(whole), code_page=code_page))


def members(path: str, code_page: str | None = None) -> list[Member]:
    """What the path holds, at least one. `archive.zip/member.csv` and `book.xlsx/Sheet` pick one of several."""
    name = printable(path)
    with _reading(name):
        whole_path = Path(path)
        file = next((part for part in (whole_path, *whole_path.parents) if part.is_file()), None)
        if file is None:
            problem = "is not a file" if whole_path.exists() else "does not exist"
            raise InputError(f"{name} {problem}. Check the path.")
        found = _unpack(printable(str(file)), partial(_read_file, file), 0)
    found = [member.in_code_page(code_page) for member in found]
    if file == whole_path:
        found = [member for member in found if not _PAPERWORK.search(inner_name(member, path))] or found
        if not found:
            raise InputError(f"{name} is empty.")
        return found
    wanted = printable(str(whole_path))
    chosen = [member for member in found if member.name == wanted]
    chosen = chosen or [member for member in found if folded(member.name) == folded(wanted)]
    if not chosen:
        held = examples([inner_name(member, str(file)) or file.name for member in found], 12) or "nothing"
        raise InputError(f"{printable(str(file))} has no {shown(str(whole_path.relative_to(file)))}. It holds {held}.")
    return chosen


def load(path: str) -> Source:
    """The one file at the path."""
    found = members(path)
    if len(found) > 1:
        raise several(path, found)
    return found[0].load(True)


def several(path: str, found: Sequence[Member]) -> InputError:
    held = examples([inner_name(member, path) for member in found], 12)
    return InputError(f"{printable(path)} holds {held}. Name the one to read in the path, such as {found[0].name}")


def inner_name(member: Member, path: str) -> str:
    return member.name.removeprefix(printable(str(Path(path)))).lstrip("/")


# Given False, a reader may return only the first START_BYTES.
_Reader = Callable[[bool], bytes]


def _unpack(name: str, read: _Reader, depth: int) -> list[Member]:
    start = read(False)
    if depth > _DEEPEST:
        raise InputError(f"{name} is packed more than {_DEEPEST} times over. Unpack it first.")
    if start.startswith(_GZIP):
        return _unpack(name, partial(_read_gzip, name, read(True)), depth + 1)
    if start.startswith(_ZIP):
        return _zip_members(name, read(True), depth)
    return [Member(name, partial(_load, name, read))]


def _zip_members(name: str, data: bytes, depth: int) -> list[Member]:
    archive = zipfile.ZipFile(io.BytesIO(data))
    entries = [entry for entry in archive.infolist() if not entry.filename.endswith("/")]
    # zipfile never gives more than an entry declares, so the declared sizes bind.
    require_file_size(sum(entry.file_size for entry in entries), name)
    names = {entry.filename for entry in entries}
    if "xl/workbook.xml" in names:
        sheets = [(f"{name}/{printable(sheet)}", sheet) for sheet in sheet_names(data, name)]
        return [Member(label, partial(read_sheet, data, sheet, label)) for label, sheet in sheets]
    if names & {"content.xml", "[Content_Types].xml", "Index/Document.iwa"}:
        raise InputError(f"{name} is an office document but not an xlsx workbook. Save it as xlsx or CSV.")
    if any(entry.flag_bits & 1 for entry in entries):
        raise InputError(f"{name} is protected by a password. Unpack it first.")
    found = []
    for entry in entries:
        label, read = f"{name}/{printable(entry.filename)}", partial(_read_entry, archive, entry)
        if _PAPERWORK.search(entry.filename):
            found.append(Member(label, partial(_load, label, read)))
        else:
            found += _unpack(label, read, depth + 1)
    return found


def _load(name: str, read: _Reader, whole: bool) -> Source:
    with _reading(name):
        data = read(whole)
    for mark, what in _UNREAD.items():
        if re.match(mark, data, re.DOTALL):
            raise InputError(f"{name} is {what}.")
    return Source(name, data, is_partial=not whole and len(data) == START_BYTES)


def _read_file(path: Path, whole: bool) -> bytes:
    if whole:
        require_file_size(path.stat().st_size, printable(str(path)))
    with path.open("rb") as file:
        return file.read(-1 if whole else START_BYTES)


def _read_entry(archive: zipfile.ZipFile, entry: zipfile.ZipInfo, whole: bool) -> bytes:
    with archive.open(entry) as file:
        return file.read(entry.file_size if whole else START_BYTES)


def _read_gzip(name: str, packed: bytes, whole: bool) -> bytes:
    with gzip.GzipFile(fileobj=io.BytesIO(packed)) as file:
        if not whole:
            return file.read(START_BYTES)
        # Gzip's own record of the size wraps at 4 GB and can lie, so measure it first, keeping nothing.
        size = 0
        while block := file.read(16 * START_BYTES):
            size += len(block)
            require_file_size(size, name)
        file.seek(0)
        return file.read(size)


@contextmanager
def _reading(name: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, lzma.LZMAError, EOFError, NotImplementedError) as error:
        raise InputError(f"{name} is damaged or cut short ({complaint(error)}). Get it or pack it again.") from error
    except OSError as error:
        raise InputError(f"Can't read {name}: {reason(error)}.") from error
    except (ValueError, OverflowError) as error:
        raise InputError(f"Can't read {name}: {complaint(error)}.") from error
