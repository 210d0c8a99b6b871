"""Ages and bands of ages, as people write them."""

import math
import re
from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple

from vaxtui.text.cells import folded
from vaxtui.text.spelling import parse_number

_UNIT = re.compile(r"^(ages|aged?) ?| ?(years?|yrs?|y)( old| of age)?(?= ?(\+|and |or |$))")
_BAND = re.compile(r"(\d{1,3}) ?(?:-|–|—|−|to) ?(\d{1,3})|\[ ?(\d{1,3}) ?[,;] ?(\d{1,3}|inf) ?\]")
_HALF_OPEN = re.compile(r"\[ ?(\d{1,3}) ?[,;] ?(\d{1,3}|inf) ?\)")
_AND_OVER = re.compile(r"(\d{1,3}) ?(?:\+|plus|(?:and|or) (?:over|older|more|above))|(?:>=|≥) ?(\d{1,3})")
_ABOVE = re.compile(r"> ?(\d{1,3})")
_UNDER = re.compile(r"(?:<|under|less than) ?(\d{1,3})")
_OVER = re.compile(r"(?:over|above|über|plus de|oltre|più di|más de|mayores de) ?(\d{1,3})")
# Other languages' spellings and statistical offices', each turned into one of those above.
_RESPELT = tuple(
    (re.compile(form), plain)
    for form, plain in (
        (r"^(0 ?(-|–|to) ?11|(<|under|less than) ?12) months$", "0"),
        (r"^12 ?(-|–|to) ?23 months$", "1"),
        (r"^12 ?(-|–|to) ?59 months$", "1-4"),
        (r"^(ages|aged?) ", ""),
        (
            r" ?(-?jährige?|(?<![a-z])(jahr|jahren?|ans?|ann[io]|a[ñn]os?|jaar|years?|yrs?)\b)( old| of age)?",
            "",
        ),
        (r"^(from|ab) (\d+)$", r"\2+"),
        (r"^(from|von|de|da) ", ""),
        (r"\b(under|below|(less|younger) than|unter|moins de|meno di|men(os|ores) de|jonger dan) ?", "<"),
        (r"^(older|more) than ", ">"),
        (r"^(<=|≤|up to|bis|fino a) ?(\d+)$|^(\d+) (and|or) (<|younger|less)$", r"0-\2\3"),
        (r" (to|through|bis|à|a|tot) ", "-"),
        (r" ?(and|or|&|und|et|ou|e|y|o|en) (over|older|more|above|up|älter|mehr|plus|oltre|più|más|mais|ouder)$", "+"),
        (r"^(\d+) ?[-–] ?< ?(\d+)$", r"[\1,\2)"),
    )
)
_LEFT_OPEN = re.compile(r"\( ?(-?[\d.]+|-inf) ?[,;] ?(\d{1,3}|inf)(?:\.0)? ?\]")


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
    if above := _ABOVE.fullmatch(text):
        return AgeRange(int(above[1]) + 1, math.inf)
    if under := _UNDER.fullmatch(text):
        return _unless_empty(0, int(under[1]) - 1)
    try:
        age = parse_number(text)
    except ValueError:
        return None
    return AgeRange(age, age) if age >= 0 and "%" not in text else None


def spoken_range(value: str) -> AgeRange | None:
    """As `age_range`, for text that is known to mean ages: also "over 80", "unter 20", 1-<20 and (20,65]."""
    text = _respelt(value)
    if over := _OVER.fullmatch(text):
        return AgeRange(int(over[1]), math.inf)
    if band := _LEFT_OPEN.fullmatch(text):
        excluded = re.fullmatch(r"([1-9]\d*)(\.0)?", band[1])
        return _unless_empty(int(excluded[1]) + 1 if excluded else 0, float(band[2]))
    return age_range(value) or age_range(text)


def stated_bound(value: str) -> int | None:
    """The 64 of ">64" or "over 64", which leave some doubt whether they include those of 64."""
    found = _ABOVE.fullmatch(_respelt(value)) or _OVER.fullmatch(_respelt(value))
    return int(found[1]) if found else None


def following_on(ranges: Mapping[str, AgeRange]) -> dict[str, AgeRange]:
    """With a band such as ">65" starting at 65 or at 66, whichever follows on from the others."""
    closed = sorted({span for span in ranges.values() if span.oldest < math.inf})
    ends = {span.oldest for span in closed}
    share_ends = len(closed) > 1 and all(one.oldest == other.youngest for one, other in pairwise(closed))
    mended = dict(ranges)
    for value, span in ranges.items():
        if span.oldest == math.inf and (bound := stated_bound(value)) is not None:
            if bound in ends and not share_ends:
                mended[value] = AgeRange(bound + 1, math.inf)
            elif bound in ends or (bound - 1 in ends and any(each.youngest < each.oldest for each in closed)):
                mended[value] = AgeRange(bound, math.inf)
    return mended


def _respelt(value: str) -> str:
    text = folded(value)
    for form, plain in _RESPELT:
        text = form.sub(plain, text).strip()
    return text


def _unless_empty(youngest: float, oldest: float) -> AgeRange | None:
    return AgeRange(youngest, oldest) if youngest <= oldest else None
