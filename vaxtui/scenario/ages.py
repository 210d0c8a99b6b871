"""Ages and bands of ages, as people write them."""

import math
import re
from typing import NamedTuple

from vaxtui.text.cells import folded
from vaxtui.text.spelling import parse_number

_UNIT = re.compile(r"^(ages|aged?) ?| ?(years?|yrs?|y)( old| of age)?(?= ?(\+|and |or |$))")
_BAND = re.compile(r"(\d{1,3}) ?(?:-|–|—|−|to) ?(\d{1,3})|\[ ?(\d{1,3}) ?[,;] ?(\d{1,3}|inf) ?\]")
_HALF_OPEN = re.compile(r"\[ ?(\d{1,3}) ?[,;] ?(\d{1,3}|inf) ?\)")
_AND_OVER = re.compile(r"(\d{1,3}) ?(?:\+|plus|(?:and|or) (?:over|older|more|above))|(?:>=?|≥) ?(\d{1,3})")
_UNDER = re.compile(r"(?:<|under|less than) ?(\d{1,3})")


class AgeRange(NamedTuple):
    """Both ends belong to it. As in speech, somebody of 64.5 is 64."""

    youngest: float
    oldest: float

    def holds(self, other: "AgeRange") -> bool:
        return self.youngest <= other.youngest and (other.oldest < self.oldest + 1 or self.oldest == math.inf)

    def overlaps(self, other: "AgeRange") -> bool:
        return self.youngest < other.oldest + 1 and other.youngest < self.oldest + 1


def age_range(value: str) -> AgeRange | None:
    """The least and the most that an age, or a band such as 65-74, [0,5), 90+ or <5, can be. None for other text."""
    text = _UNIT.sub("", folded(value))
    if band := _BAND.fullmatch(text):
        return _unless_empty(int(band[1] or band[3]), float(band[2] or band[4]))
    if band := _HALF_OPEN.fullmatch(text):
        return _unless_empty(int(band[1]), float(band[2]) - 1)
    if over := _AND_OVER.fullmatch(text):
        return AgeRange(int(over[1] or over[2]), math.inf)
    if under := _UNDER.fullmatch(text):
        return _unless_empty(0, int(under[1]) - 1)
    try:
        age = parse_number(text)
    except ValueError:
        return None
    return AgeRange(age, age) if age >= 0 and "%" not in text else None


def _unless_empty(youngest: float, oldest: float) -> AgeRange | None:
    return AgeRange(youngest, oldest) if youngest <= oldest else None
