"""The labels of a matrix or an age table, as bands of ages that follow on from each other."""

import calendar
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

from vaxtui.errors import InputError
from vaxtui.population.population import Bands
from vaxtui.scenario.ages import AgeRange, following_on, spoken_range, stated_bound
from vaxtui.text.cells import examples, folded, shown

OLDEST = 130
MOST_BANDS = OLDEST + 1
# A table with this many rows can only be of single years.
SINGLE_YEARS_FROM = 50

# As R's read.csv, Eurostat and statistical offices spell them: X0.4, X75., Y_LT5, Y_GE85, Y5-9, 00_04.
_RESPELT = (
    (re.compile(r"x(\d+)\.(\d+)"), r"\1-\2"),
    (re.compile(r"x(\d+)\."), r"\1+"),
    (re.compile(r"y lt(\d+)"), r"<\1"),
    (re.compile(r"y ge(\d+)"), r"\1+"),
    (re.compile(r"y(\d+(-\d+)?)"), r"\1"),
    (re.compile(r"(\d\d?) (\d\d?)"), r"\1-\2"),
)
_COLUMN_NUMBER = re.compile(r"(?:x|v|var|col|column|\.\.\.|\[,?)? ?(\d+)(?:[.,]0+|,?\])?")
_MONTHS = {name.lower(): number for number, name in enumerate(calendar.month_abbr) if name} | {"mai": 5, "okt": 10}
_DATE = re.compile(r"\d+([-/.])\d+\1\d+|\d+\.?[-/ ]?[a-z]{3,}\.?([-/ ]\d+)?|[a-z]{3,}\.?[-/ ]\d+(, \d+)?")
_OPEN_END = "Its last band is read as {}+."


@dataclass(frozen=True)
class Labelling:
    """`order` has the labels' positions, youngest first. `last_age` is where the last band says that it ends."""

    bands: Bands
    order: Sequence[int]
    last_age: float = math.inf
    notes: tuple[str, ...] = ()


def unlabelled(bands: Bands) -> Labelling:
    return Labelling(bands, range(len(bands)))


def is_band(label: str) -> bool:
    return band_of(label) is not None or bool(_date_parts(label))


def count_from_1(labels: Sequence[str], first: Sequence[int] = (1,)) -> bool:
    """Whether they only count the rows or columns, as X1, X2, … do. A data frame's start at 0."""
    found = [_COLUMN_NUMBER.fullmatch(folded(label)) for label in labels]
    numbers = [int(each[1]) for each in found if each]
    return any(numbers == list(range(start, start + len(labels))) for start in first)


def read_bands(labels: Sequence[str], name: str, *, may_nest: bool = False) -> Labelling | None:
    """None where the labels don't tell the ages. Plain numbers are each band's youngest age."""
    if count_from_1(labels, first=(0, 1)):
        is_by_year = len(labels) >= SINGLE_YEARS_FROM and band_of(labels[0]) == (0, 0)
        years = range(len(labels))
        return Labelling(tuple(years), years, years[-1], (_OPEN_END.format(years[-1]),)) if is_by_year else None
    ranges, notes = _ranges(labels, name)
    order = sorted(range(len(ranges)), key=ranges.__getitem__)
    if may_nest and 1 < len(finest := _finest(ranges, order)) < len(order):
        wider = [labels[at] for at in order if at not in finest]
        notes += (f"left out {examples(wider)}, whose people are in other bands.",)
        order = finest
    kept = [ranges[at] for at in order]
    are_starts = all(span.oldest in (span.youngest, math.inf) for span in kept)
    # As 0-5, 5-10 and 10-15 do.
    share_ends = len(kept) > 1 and all(a.youngest < a.oldest == b.youngest for a, b in pairwise(kept))
    for one, other in pairwise(order):
        gap = ranges[other].youngest - ranges[one].oldest - 1
        if not share_ends and (gap < 0 or (gap > 0 and not are_starts)):
            problem = "overlap" if gap < 0 else "leave out the ages between them"
            raise InputError(f"{name}: the bands {shown(labels[one])} and {shown(labels[other])} {problem}.")
    bands = tuple(int(ranges[at].youngest) for at in order)
    if are_starts and (steps := [later - age for age, later in pairwise(bands)]) and max(steps) > 1:
        if steps.count(1) > max(len(steps) / 2, 5):
            missing = next(age + 1 for age, step in zip(bands, steps, strict=False) if step > 1)
            raise InputError(f"{name} has single years of age, but not {missing}. Add it, with 0 if there are none.")
        notes += (f"The labels {examples([labels[at] for at in order], 3)} are read as each band's youngest age.",)
    if share_ends or (labels[order[0]].startswith("(") and len(bands) > 1):
        notes += (f"{shown(labels[order[0]])} is read as {bands[0]}-{bands[1] - 1}, and so on.",)
    if stated_bound(labels[order[-1]]) is not None:
        notes += (f"{shown(labels[order[-1]])} is read as {bands[-1]}+.",)
    last_age = math.inf if are_starts else ranges[order[-1]].oldest
    if last_age < math.inf:
        notes += (_OPEN_END.format(bands[-1]),)
    return Labelling(bands, order, last_age, notes)


def _finest(ranges: Sequence[AgeRange], order: Sequence[int]) -> list[int]:
    """The most bands that hold every age once, or none."""
    reaching: dict[float, list[int]] = {ranges[order[0]].youngest: []}
    for at in order:
        span = ranges[at]
        # The same band twice, in two spellings, is no part of another.
        if ranges.count(span) == 1 and span.youngest in reaching:
            reaching[span.oldest + 1] = max(reaching.get(span.oldest + 1, []), [*reaching[span.youngest], at], key=len)
    return reaching.get(max(span.oldest for span in ranges) + 1, [])


def _ranges(labels: Sequence[str], name: str) -> tuple[list[AgeRange], tuple[str, ...]]:
    """A spreadsheet turns 5-9 and 10-14 into dates. The band before each says which of its parts is the start."""
    ranges: list[AgeRange] = []
    mended = []
    for label in labels:
        span = band_of(label)
        if span is None and ranges and (start := ranges[-1].oldest + 1) in (parts := _date_parts(label)):
            span = AgeRange(start, min((part for part in parts if part > start), default=start))
            mended.append(f"{shown(label)} as {span.youngest:g}-{span.oldest:g}")
        if span is None:
            raise InputError(f"{name}: {shown(label)} is not an age or a band of ages, such as 7, 0-4, [0,5) or 75+.")
        ranges.append(span)
    following = following_on(dict(zip(labels, ranges, strict=True)))
    ranges = [following[label] for label in labels]
    return ranges, (f"A spreadsheet has made dates of some bands. Read {', '.join(mended)}.",) if mended else ()


@lru_cache(maxsize=4096)
def band_of(label: str) -> AgeRange | None:
    text = folded(label)
    text = next((found.expand(plain) for form, plain in _RESPELT if (found := form.fullmatch(text))), text)
    span = spoken_range(text)
    return span if span and span.youngest <= OLDEST and span.youngest == int(span.youngest) else None


def _date_parts(label: str) -> list[int]:
    text = folded(label)
    if not _DATE.fullmatch(text) or any(word[:3] not in _MONTHS for word in re.findall("[a-z]+", text)):
        return []
    return [int(part) % 100 if part.isdigit() else _MONTHS[part[:3]] for part in re.findall(r"\d+|[a-z]+", text)]
