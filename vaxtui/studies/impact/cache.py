"""Rankings are slow to make, so this process and the user's cache folder both keep them."""

import contextlib
import hashlib
import io
from collections.abc import Callable
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from vaxtui.base.atomic import WriteError, write_atomically
from vaxtui.base.home import home
from vaxtui.base.jit import kernel_digest
from vaxtui.base.kernel_cache import PACKAGE

People = NDArray[np.int64]
REMEMBERED = 16

_remembered: dict[str, People] = {}


def cached(name: str, people: int, rank: Callable[[], People]) -> People:
    """The ranking of that name, made with `rank` only if it isn't kept."""
    ranking = _remembered[name] if name in _remembered else _read(name, people)
    if ranking is None:
        ranking = rank()
        _write(name, ranking)
    _remembered[name] = ranking
    for oldest in list(_remembered)[:-REMEMBERED]:
        _remembered.pop(oldest, None)
    return ranking


@cache
def _code_digest() -> str:
    """The method can change in a checkout without a new version."""
    sources = [*sorted(Path(__file__).parent.glob("*.py")), *sorted((PACKAGE / "outcomes").glob("*.py"))]
    return hashlib.sha256(b"".join(source.read_bytes() for source in sources)).hexdigest()[:8]


def _file(name: str) -> Path:
    return home() / "cache" / f"impact-{kernel_digest()}-{_code_digest()}-{name}.npy"


def _read(name: str, people: int) -> People | None:
    try:
        ranking = np.load(_file(name), allow_pickle=False)
    except (OSError, ValueError, EOFError):
        return None
    return ranking if ranking.dtype == np.int64 and np.array_equal(np.sort(ranking), np.arange(people)) else None


def _write(name: str, ranking: People) -> None:
    content = io.BytesIO()
    np.save(content, ranking, allow_pickle=False)
    with contextlib.suppress(WriteError):  # Without the cache it is only slower.
        write_atomically(_file(name), content.getvalue())
