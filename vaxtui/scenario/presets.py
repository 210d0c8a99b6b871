"""Finding, loading and saving presets."""

import os
import re
from dataclasses import dataclass
from pathlib import Path

from vaxtui.base.atomic import write_atomically
from vaxtui.base.home import home
from vaxtui.base.limits import MAX_PRESET_BYTES
from vaxtui.errors import InputError, reason, suggestion
from vaxtui.scenario.scenario import Scenario
from vaxtui.scenario.toml import from_toml, to_toml
from vaxtui.text.cells import shown
from vaxtui.text.encoding import decode_as

_PACKAGE = Path(__file__).resolve().parents[1]
# A wheel carries the presets inside the package; a checkout has them beside it.
BUNDLED = _PACKAGE / "bundled" if (_PACKAGE / "bundled").is_dir() else _PACKAGE.parent / "presets"

# tomllib's memory grows with the square of a key's parts. No setting has a tenth as many as this.
MOST_KEY_PARTS = 100
_TEXT_OR_COMMENT = re.compile(
    r'''"""(?:\\.|[^\\"]|"(?!""))*+"{0,5}|'{3}(?:[^']|'(?!''))*+'{0,5}|"(?:\\.|[^\\"\n])*+"?|'[^'\n]*+'?|#[^\n]*''',
    re.DOTALL,
)
# What other code pages' letters come out as in Windows-1252, and no word of its own languages has.
_GARBLED = re.compile(r"[¡-ÿ]{4,}|[À-ÿ]{3,}|[A-Za-z]+[³¹¿£¥][a-z]+")


class PresetExists(InputError):
    """Saving would overwrite a file."""


@dataclass(frozen=True)
class Preset:
    name: str
    path: Path
    bundled: bool

    @property
    def description(self) -> str:
        try:
            return read_preset(self.path).description
        except InputError as error:
            return f"Can't be read: {error}"


def saved_folder() -> Path:
    return home() / "presets"


def list_presets() -> list[Preset]:
    """The bundled presets, then the user's own."""
    return [
        Preset(path.stem, path, folder == BUNDLED)
        for folder in (BUNDLED, saved_folder())
        if os.access(folder, os.R_OK)
        for path in sorted(folder.glob("*.toml"), key=lambda path: path.stem)
    ]


def find_preset(name: str | os.PathLike[str]) -> Path:
    """The file of a bundled name, a saved name or a path."""
    presets = {preset.name: preset.path for preset in reversed(list_presets())}
    name = os.fspath(name)
    if name in presets:
        return presets[name]
    if os.access(path := os.path.expanduser(name), os.F_OK) and not Path(path).is_dir():  # noqa: PTH111
        return Path(path).absolute()
    if found := {known.lower(): path for known, path in presets.items()}.get(name.lower().removesuffix(".toml")):
        return found
    raise InputError(f"There is no preset or file {name}.{suggestion(name, presets)} `vaxtui presets` lists them.")


def read_preset(path: Path) -> Scenario:
    """The scenario in a file. Each value is in range; `check` says whether they fit together."""
    try:
        with path.open("rb") as file:
            data = file.read(MAX_PRESET_BYTES + 1)
    except OSError as error:
        raise InputError(f"Can't read {path}: {reason(error)}.") from None
    if len(data) > MAX_PRESET_BYTES:
        raise InputError(f"{path} is too large for a preset; the limit is {MAX_PRESET_BYTES // 1024**2} MB.")
    text, is_guess = decode_as(data, str(path))
    if is_guess:
        _refuse_garbled(text, path)
    _require_short_keys(text, path)
    return from_toml(text, str(path), path.parent)


def _refuse_garbled(text: str, path: Path) -> None:
    uncommented = _TEXT_OR_COMMENT.sub(lambda found: "" if found[0].startswith("#") else found[0], text)
    if word := _GARBLED.search(uncommented):
        pages = ("cp1251", "cp1250", "gb18030", "cp949")
        others = ", ".join(f"{page} gives {shown(word[0].encode('cp1252').decode(page, 'replace'))}" for page in pages)
        raise InputError(
            f"{path} is not UTF-8, and in Windows-1252 it has {shown(word[0])}. Its encoding may be another: "
            f"{others}. Save it as UTF-8."
        )


def _require_short_keys(text: str, path: Path) -> None:
    bare = _TEXT_OR_COMMENT.sub(lambda found: "\n" * found[0].count("\n"), text)
    for number, line in enumerate(bare.split("\n"), 1):
        if any(piece.count(".") >= MOST_KEY_PARTS for piece in re.split("[,=]", line)):
            raise InputError(f"{path}, line {number}: no setting has a key of over {MOST_KEY_PARTS} dotted parts.")


def save_preset(scenario: Scenario, name: str | os.PathLike[str], *, overwrite: bool = False) -> Path:
    """Save a scenario as a TOML preset.

    Args:
        scenario: Every setting of it is written, so the file means the same in later versions.
        name: A name, for the user's folder of presets; or a path (anything with a / or ending in .toml).
        overwrite: Whether a file that is there may be replaced. A bundled preset never is.

    Returns:
        The file's path.

    Example:
        >>> vaxtui.save_preset(vaxtui.Scenario(), "mine").name
        'mine.toml'
    """
    name = os.fspath(name).strip()
    if not name or "\0" in name:
        raise InputError("A preset needs a name.")
    is_path = os.sep in name or name.endswith(".toml")
    path = Path(os.path.expanduser(name)).absolute() if is_path else saved_folder() / f"{name}.toml"  # noqa: PTH111
    if path.resolve().parent == BUNDLED or (not is_path and name.lower() in {p.stem for p in BUNDLED.iterdir()}):
        raise InputError(f"{path.stem} is a bundled preset, which is never changed. Choose another name.")
    if os.path.lexists(path) and not overwrite:
        raise PresetExists(f"{path} exists already.")
    write_atomically(path, to_toml(scenario, path.parent))
    return path
