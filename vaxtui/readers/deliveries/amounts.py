"""A cell as a whole number of doses or days."""

import math
import re

from vaxtui.text.spelling import parse_number

MOST_DOSES = 10**9
NOTHING = frozenset({"", "-", "–", "—"})
_IN_BRACKETS = re.compile(r"\((.+)\)")


def whole(text: str) -> int | None:
    """As in accounts, (5) is -5. A sum's rounding error, as in 7.000000000000001, is no fraction."""
    if owed := _IN_BRACKETS.fullmatch(text):
        text = f"-{owed[1]}"
    try:
        number = parse_number(text, whole=True)
    except ValueError:
        return None
    is_whole = math.isclose(number, round(number), rel_tol=1e-12, abs_tol=1e-9)
    return round(number) if is_whole and "%" not in text else None
