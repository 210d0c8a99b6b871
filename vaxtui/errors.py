"""The errors that a user can mend. Any other exception is a fault of ours."""

from collections.abc import Iterable
from difflib import get_close_matches


class VaxtuiError(Exception):
    """Something went wrong, and the message says what to do about it."""


class InputError(VaxtuiError, ValueError):
    """A setting or a file can't be used. The message names it and the mend."""


class SettingError(InputError):
    """One setting is wrong; `key` lets a form show `problem` at its field."""

    def __init__(self, key: str, problem: str) -> None:
        super().__init__(key, problem)
        self.key = key
        self.problem = problem

    def __str__(self) -> str:
        return f"{self.key}: {self.problem}"


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the known word nearest to a misspelt one, or nothing."""
    near = get_close_matches(word, list(known), n=1)
    return f" Did you mean {near[0]}?" if near else ""


def reason(error: OSError) -> str:
    """What the system said, without the errno and path that Python adds."""
    return error.strerror or str(error)
