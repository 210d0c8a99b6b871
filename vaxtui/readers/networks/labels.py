"""The data's own groups and ages: one label for each person, whatever the spelling and the order of rows."""

import math
from collections import Counter
from collections.abc import Collection, Mapping, Sequence

import numpy as np

from vaxtui.population.groups import OTHER
from vaxtui.population.network import Labels
from vaxtui.readers.networks.contacts import Contacts, natural_order
from vaxtui.scenario.ages import AgeRange, age_range, following_on
from vaxtui.scenario.scenario import GROUPS
from vaxtui.text.cells import comparable, counted, examples, folded

Values = Collection[tuple[int, str]]  # (person, value); a person may have several, or none

OLDEST = 130


def spellings(values: Values) -> dict[str, str]:
    """For each spelling, the commonest of those that mean the same."""
    counts = Counter(value for _, value in values)
    usual: dict[str, str] = {}
    for value in sorted(counts, key=lambda value: (-counts[value], value)):
        usual.setdefault(comparable(value), " ".join(value.split()))
    return {value: usual[comparable(value)] for value in counts}


def own_labels(values: Values, contacts: Contacts) -> Labels:
    spelt = spellings(values)
    return _one_each(values, spelt, in_order(set(spelt.values())), contacts, "group")


def age_labels(values: Values, contacts: Contacts, oldest: float = math.inf) -> Labels | None:
    """None unless everybody has an age that can be read."""
    ranges = {value: age_range(value) for value in {value for _, value in values}}
    ages = {value: age for value, age in ranges.items() if age and age.youngest <= oldest}
    if len(ages) < len(ranges) or len({person for person, _ in values}) < len(contacts.ids):
        return None
    ages = following_on(ages)
    names = [_written(age) for age in sorted(set(ages.values()))]
    return _one_each(values, {value: _written(age) for value, age in ages.items()}, names, contacts, "age")


def are_age_bands(names: Collection[str]) -> bool:
    """Plain numbers could be classes or wards. A few pass among bands, as infants have a 0 of their own."""
    ages = [age for age in map(age_range, names) if age]
    return len(ages) == len(names) and 2 * sum(age.youngest < age.oldest for age in ages) > len(ages)


def in_order(names: Collection[str]) -> list[str]:
    """Bands from the youngest, and any other names in natural order. "other" is last."""
    listed = sorted(name for name in names if folded(name) != OTHER)
    rest = sorted(set(names).difference(listed))
    if set(listed) <= set(GROUPS):
        return sorted(listed, key=GROUPS.index) + rest
    if are_age_bands(listed):
        return sorted(listed, key=lambda name: age_range(name) or ()) + rest
    return [listed[at] for at in natural_order([name.casefold() for name in listed])] + rest


def _written(age: AgeRange) -> str:
    youngest, oldest = (repr(float(end) + 0).removesuffix(".0") for end in age)
    if age.oldest == math.inf:
        return f"{youngest}+"
    return youngest if youngest == oldest else f"{youngest}-{oldest}"


def _one_each(values: Values, spelt: Mapping[str, str], names: Sequence[str], contacts: Contacts, what: str) -> Labels:
    code_of = {name: code for code, name in enumerate(names)}
    people = np.fromiter((person for person, _ in values), np.int64, len(values))
    given = np.fromiter((code_of[spelt[value]] for _, value in values), np.int64, len(values))
    codes = np.full(len(contacts.ids), len(names))
    np.minimum.at(codes, people, given)
    if several := sorted({contacts.ids[person] for person in people[given != codes[people]]}):
        contacts.notes.append(
            f"More than one {what} is given for {counted(len(several), 'person', 'people')} ({examples(several)}). "
            f"Each is counted in the first of theirs, in the order {examples(names)}."
        )
    present, codes = np.unique(codes, return_inverse=True)
    with_none = (*names, "")
    return Labels(tuple(with_none[code] for code in present), codes.astype(np.min_scalar_type(len(present))))
