"""Which column of a delivery table holds the doses, and what its heading says of them."""

import re
from collections.abc import Mapping, Sequence
from itertools import accumulate

from vaxtui.errors import InputError
from vaxtui.text.cells import examples, shown, words

Counts = Mapping[int, Sequence[int]]  # for each column of numbers, its values in the order of the days

KEY = "campaign.delivery_columns"
_CUMULATIVE = re.compile(r"\b([ck]um|a[ck]+umul)|\b(running|to date|so far|ytd)\b")
_TOTAL = re.compile(r"total|gesamt")
_PART = re.compile(r"\b(first|second|third|boosters?|[123])\b")
_PEOPLE = re.compile(r"\b(people|persons?|individuals|fully|partially)\b")
_DAILY = re.compile(r"\b(daily|new|per day|weekly)\b")
_DOSES = re.compile(r"dos(e|is|i\b)|vaccin|vacun|impf|quantit|\bqty\b|amount|supply")
_DELIVERED = re.compile(r"deliver|receiv|shipped|shipment|distribut|allocat|supplied|liefer|livr|entreg|consegn")
_OTHER_UNIT = re.compile(
    r"%|\b(percent|per (hundred|million|capita|vial|\d+)|vials|boxes|trays|thousands?|millions?|000s?)\b"
)
_CODE = re.compile(r"\b(id|no|code|fips|nuts|region|state|district|province|county|area|site|product)\b")
_NOT_DOSES = re.compile(
    rf"{_OTHER_UNIT.pattern}|\b(rate|share|price|cost|population|week|year|month|id|no|lot|code|average)\b"
)


def names_doses(name: str) -> bool:
    text = _plain(name)
    return bool(_DOSES.search(text) or _DELIVERED.search(text)) and not _NOT_DOSES.search(text)


def names_code(name: str) -> bool:
    """Whether the numbers under this heading could stand for regions or products."""
    return bool(_CODE.search(_plain(name))) and not names_doses(name)


def names_total(name: str) -> bool:
    return bool(_TOTAL.search(_plain(name))) and not _DAILY.search(_plain(name))


def is_cumulative(position: int, header: Sequence[str], counts: Counts) -> bool:
    """By its heading, or because it is the running sum of another column."""
    is_sum = position in counts and any(_accumulates(counts[position], values) for values in counts.values())
    return is_sum or bool(_CUMULATIVE.search(_plain(header[position])))


def is_accumulated(position: int, counts: Counts) -> bool:
    """Whether another column is its running sum."""
    return position in counts and any(_accumulates(totals, counts[position]) for totals in counts.values())


def sums_the_others(position: int, columns: Sequence[int], counts: Counts) -> bool:
    others = [counts[other] for other in columns if other != position]
    return len(others) > 1 and list(counts[position]) == list(map(sum, zip(*others, strict=True)))


def require_single_doses(heading: str, name: str) -> None:
    if _OTHER_UNIT.search(_plain(heading)):
        raise InputError(
            f'{name}: {shown(heading)} is not a count of single doses. Add a column "doses" that has those.'
        )


def choose_dose_column(header: Sequence[str], counts: Counts, when: int, name: str) -> int:
    """Its position. Asks where the table leaves it open."""
    texts = {position: _plain(header[position]) for position in counts}
    usable = [position for position, text in texts.items() if not _NOT_DOSES.search(text)]
    cumulative = [position for position in usable if is_cumulative(position, header, counts)]
    daily = [position for position in usable if position not in cumulative]
    doses = [position for position in usable if _DOSES.search(texts[position])]
    all_doses = [at for at in doses if not _PEOPLE.search(texts[at]) and not _PART.search(texts[at])]
    choices = (
        [position for position in daily if texts[position] == "doses"],
        [position for position in daily if sums_the_others(position, daily, counts)],
        [position for position in daily if _DELIVERED.search(texts[position])],
        [position for position in cumulative if _DELIVERED.search(texts[position])],
        [position for position in daily if position in all_doses],
        [position for position in daily if is_accumulated(position, counts)],
        [position for position in cumulative if sums_the_others(position, cumulative, counts)],
        [position for position in cumulative if position in all_doses],
        [position for position in daily if position in doses],
        [position for position in cumulative if position in doses],
        usable,
    )
    chosen: list[int] = next(filter(None, choices), [])
    if len(chosen) == 1 and _PART.search(texts[chosen[0]]):
        chosen = daily if chosen[0] in daily else cumulative
    if len(chosen) == 1:
        return chosen[0]
    if not counts:
        raise InputError(f"{name}: no column holds doses. Give each row a number of them.")
    candidates = chosen or [position for position in counts if not _OTHER_UNIT.search(texts[position])]
    if not candidates:
        require_single_doses(header[next(iter(counts))], name)
    listed = examples([header[position] or f"column {position + 1}" for position in candidates], 10)
    raise InputError(
        f"{name}: can't tell which column holds the doses, of {listed}. Give its name or position: "
        f"--set {KEY}=[{when + 1},DOSES]. Join columns that add up, such as first and second doses, with +."
    )


def _plain(name: str) -> str:
    return " ".join(words(name)) + ("%" if "%" in name else "")


def _accumulates(totals: Sequence[int], values: Sequence[int]) -> bool:
    return list(totals) != list(values) and list(totals) == list(accumulate(values))
