"""Where compiled kernels are kept. Whatever goes wrong with them costs only the time to compile again."""

import contextlib
import hashlib
import os
import tempfile
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite.binding
import numba
import platformdirs
from numba.core.caching import FunctionCache
from numba.core.codegen import get_host_cpu_features
from numba.core.runtime import rtsys

PACKAGE = Path(__file__).parents[1]


class _ForgivingCache(FunctionCache):  # type: ignore[misc]
    """numba's own lets a full disk or a damaged file end the call."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            if not hasattr(FunctionCache, "_load_overload"):
                return super().load_overload(signature, context)
            # numba would first load all that it can compile, which takes far longer than loading the kernel.
            rtsys.initialize(context)
            return self._load_overload(signature, context)
        except Exception:  # Unpickling a damaged file can raise anything.
            self._discard()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        try:
            super().save_overload(signature, compiled)
        except Exception:
            self._discard()

    def _discard(self) -> None:
        """All of this kernel's files, as an index that was saved without its code may point at other code."""
        with contextlib.suppress(OSError):
            for file in Path(self.cache_path).glob(f"{self._impl.filename_base}.*"):
                file.unlink(missing_ok=True)


def keep_compiled(dispatcher: Any, folder: Path) -> None:
    """As numba's `cache=True`, which has no way to choose the class or the folder of one function's cache."""
    # numba reads its cache folder when a cache is made, so other users of numba keep theirs.
    theirs, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        with contextlib.suppress(RuntimeError):  # numba can write nowhere.
            dispatcher._cache = _ForgivingCache(dispatcher.py_func)
    finally:
        numba.config.CACHE_DIR = theirs


def folder_name(source_digest: str) -> str:
    """numba misses changes to the files of what a kernel calls, and nodes that share a home race for one index."""
    cpu = numba.config.CPU_NAME or llvmlite.binding.get_host_cpu_name()
    features = get_host_cpu_features() if numba.config.CPU_FEATURES is None else numba.config.CPU_FEATURES
    features_digest = hashlib.sha256(features.encode()).hexdigest()[:8]
    return f"kernels-{source_digest}-numba-{numba.__version__}-{cpu}-{features_digest}"


@cache
def cache_folder(source_digest: str) -> Path | None:
    """A writable folder, or None to compile in every process."""
    for parent in _cache_parents():
        folder = parent / folder_name(source_digest)
        try:
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return folder
    return None


def _cache_parents() -> Iterator[Path]:
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen)
    yield PACKAGE / "__pycache__"
    yield platformdirs.user_cache_path("vaxtui")
    # numba loads what it finds here as code, so on a shared server the folder must be ours alone.
    try:
        private = Path(tempfile.gettempdir()) / f"vaxtui-{os.getuid()}"
        private.mkdir(mode=0o700, exist_ok=True)
        found = private.lstat()
    except OSError:
        return
    if found.st_uid == os.getuid() and not found.st_mode & 0o077:
        yield private
