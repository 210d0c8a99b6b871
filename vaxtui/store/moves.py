"""Where a run's input files are now. Their checksums decide whether they are the same files."""

import os
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from vaxtui.errors import InputError
from vaxtui.scenario.scenario import SETTINGS, Scenario, differences

# From the path that a file had to the path that it has.
Moves = Mapping[str, str]


def moved_with_folder(tables: Mapping[str, Any], then: str, now: Path) -> Moves:
    """The files of a scenario's tables that lie to the run's folder now as they did then."""
    beside = {path: os.path.normpath(now / os.path.relpath(path, then)) for path in _paths(tables)}
    return {old: new for old, new in beside.items() if old != new and is_there(new)}


def moved_by_user(scenario: Scenario, wanted: Scenario) -> Moves:
    """Other paths for the same files are all that may differ, apart from a search's generations."""
    moves: dict[str, str] = {}
    for key, (before, after) in differences(scenario, wanted).items():
        if key == "optimizer.generations":
            continue
        setting = SETTINGS.get(key.removeprefix("grid."))
        is_whole_axis = key.startswith("grid.") and len(before or ()) == len(after or ())
        for old, new in zip(before, after, strict=True) if is_whole_axis else [(before, after)]:
            are_paths = setting and setting.kind.is_path(old) and setting.kind.is_path(new)
            if old != new and not (are_paths and moves.setdefault(old, new) == new):
                raise InputError(
                    f"{key} can't change in a run that has begun; only optimizer.generations can, "
                    "and the path of a file that has moved."
                )
    return moves


def moved_tables(value: Any, moves: Moves) -> Any:
    if isinstance(value, dict):
        return {key: moved_tables(each, moves) for key, each in value.items()}
    if isinstance(value, list):
        return [moved_tables(each, moves) for each in value]
    return moves.get(value, value) if isinstance(value, str) else value


def moved_name(name: str, moves: Moves) -> str:
    """A checksum's name has paths at its end, or before an "and"."""
    if not moves:
        return name
    paths = "|".join(map(re.escape, sorted(moves, key=len, reverse=True)))
    return re.sub(f"(?<= )(?:{paths})(?=$| and /)", lambda found: moves[found[0]], name)


def advice_on_missing(scenario: Scenario, handle: str) -> str:
    """How to point a run at a file of its own that is gone, if one is."""
    for key, values in (*scenario.grid, *((key, (scenario[key],)) for key in SETTINGS)):
        is_path = SETTINGS[key].kind.is_path if key in SETTINGS else lambda _: False
        if any(is_path(value) and not is_there(value) for value in values):
            change = f"'grid.{key}=[PATH, ...]'" if len(values) > 1 else f"{key}=PATH"
            return f" If it has moved: vaxtui resume {handle} --set {change}"
    return ""


def is_there(path: str) -> bool:
    """A path may lead into an archive."""
    return any(map(os.path.isfile, [Path(path), *Path(path).parents])) or os.access(path, os.F_OK)


def _paths(value: Any) -> Iterator[str]:
    if isinstance(value, dict | list):
        for each in value.values() if isinstance(value, dict) else value:
            yield from _paths(each)
    elif isinstance(value, str) and value.startswith(os.sep):
        yield value
