"""The lock that one process holds on a run. The system frees it however that process ends.

It is flock itself, not a library's wrapper, because the open file is handed to a child process on detaching.
"""

import fcntl
import os
import time
from pathlib import Path

# Somebody who is only looking holds the lock for an instant, so one refusal proves nothing.
PATIENCE_SECONDS = 0.5


class Taken(Exception):
    """Another process has the lock."""


def acquire(path: Path) -> tuple[int, bool]:
    """The open lock file, and whether this file system can lock at all."""
    descriptor, deadline = os.open(path, os.O_RDWR | os.O_CREAT, 0o666), time.monotonic() + PATIENCE_SECONDS
    while True:
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            if time.monotonic() > deadline:
                os.close(descriptor)
                raise Taken from None
            time.sleep(0.02)
        except OSError:
            return descriptor, False
        else:
            return descriptor, True


def is_locked(path: Path) -> bool | None:
    """None where there is no telling."""
    try:
        with path.open("rb") as file:
            fcntl.flock(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
    except BlockingIOError:
        return True
    except FileNotFoundError:
        return False
    except OSError:
        return None
    return False
