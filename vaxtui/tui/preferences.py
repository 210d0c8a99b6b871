"""The theme, kept between starts. Losing it is not worth an error."""

import contextlib
import tomllib

import tomli_w

from vaxtui.base.atomic import write_atomically
from vaxtui.base.home import home
from vaxtui.errors import VaxtuiError


def remembered_theme() -> str | None:
    try:
        return str(tomllib.loads((home() / "preferences.toml").read_text())["theme"])
    except (OSError, ValueError, KeyError):
        return None


def remember_theme(theme: str) -> None:
    with contextlib.suppress(VaxtuiError):
        write_atomically(home() / "preferences.toml", tomli_w.dumps({"theme": theme}))
