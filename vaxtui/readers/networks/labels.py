"""Each person's group and age, and who is elderly, whatever the spelling of the values and the order of rows."""

import math
from collections import Counter
from collections.abc import Collection, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from vaxtui.errors import InputError
from vaxtui.population.groups import OTHER
from vaxtui.population.network import Labels
from vaxtui.readers.networks.contacts import Contacts, natural_order
from vaxtui.readers.populations.bands import OLDEST
from vaxtui.scenario.ages import AgeRange, age_range, following_on
from vaxtui.scenario.scenario import GROUPS
from vaxtui.scenario.sections import NetworkSettings
from vaxtui.text.cells import comparable, counted, examples, folded, shown

GROUP, AGE, NAMED_GROUP = "group", "age", "named_group"

Values = Collection[tuple[int, str]]  # (person, value); a person may have several, or none


def own_labels(values: Values, contacts: Contacts) -> Labels:
    """Of the spellings that mean the same, the commonest is the label."""
    counts = Counter(value for _, value in values)
    usual: dict[str, str] = {}
    for value in sorted(counts, key=lambda value: (-counts[value], value)):
        usual.setdefault(comparable(value), " ".join(value.split()))
    spelt = {value: usual[comparable(value)] for value in counts}
    return _one_each(values, spelt, _in_order(set(usual.values())), contacts, "group")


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


def _in_order(names: Collection[str]) -> list[str]:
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


def find_elderly(
    values: Values | None, names: Sequence[str], contacts: Contacts, settings: NetworkSettings
) -> NDArray[np.bool_]:
    """By position in the contacts' ids. `names` are the attributes that could have been the group."""
    if values is None:
        contacts.notes.append(_no_group_note(names, settings))
        return np.zeros(len(contacts.ids), bool)
    if settings.elderly_from is None:
        elderly = _by_values(values, settings)
        if not settings.elderly_values:
            contacts.notes.append("network.elderly_values is empty, so everybody is young.")
    else:
        elderly = _by_age(values, settings.elderly_from, contacts)
    return _one_group_each(values, elderly, contacts, settings)


def _no_group_note(names: Sequence[str], settings: NetworkSettings) -> str:
    choices = f" It can be one of {examples(names, 30)}." if names else ""
    if settings.elderly_from is not None or settings.elderly_values not in ((), NetworkSettings().elderly_values):
        key = "elderly_values" if settings.elderly_from is None else "elderly_from"
        raise InputError(f"network.{key} needs network.group, to say where each person's value is.{choices}")
    return f"No group is given, so everybody is young. Set network.group to tell the elderly apart.{choices}"


def _by_values(values: Values, settings: NetworkSettings) -> set[str]:
    """The spellings in the file that mean elderly."""
    found = Counter(value for _, value in values)
    forms = {value: comparable(value) for value in found}
    wanted = set(map(comparable, settings.elderly_values))
    unmatched = [value for value in settings.elderly_values if comparable(value) not in forms.values()]
    # An export of a network with no elderly says "young" for everybody.
    if unmatched and not (wanted == {"elderly"} and set(forms.values()) == {"young"}):
        listed = ", ".join(f"{shown(value)} ({count:,})" for value, count in found.most_common(20)) or "all empty"
        raise InputError(
            f"network.elderly_values: nobody has {examples(unmatched)}. The values of network.group are {listed}"
            f"{', …' if len(found) > 20 else ''}. List those that mean elderly ([] for none), "
            "or set network.elderly_from for ages."
        )
    return {value for value, form in forms.items() if form in wanted}


def _by_age(values: Values, threshold: float, contacts: Contacts) -> set[str]:
    ages = following_on({value: age for value in {value for _, value in values} if (age := age_range(value))})
    ranges = {value: age for value, age in ages.items() if not age[0] < threshold <= age[1]}
    if unsettled := sorted((contacts.ids[person], value) for person, value in values if value not in ranges):
        listed = ", ".join(f"{shown(person)} has {shown(value)}" for person, value in unsettled[:5])
        raise InputError(
            f"network.elderly_from needs ages that are clearly under {threshold:g} or not, but {listed}. "
            "Mend them, or use network.elderly_values."
        )
    lowest = [age[0] for age in ranges.values()]
    if lowest and max(lowest) < threshold:
        raise InputError(
            f"network.elderly_from: nobody is {threshold:g} or over; the ages run from {min(lowest):g} to "
            f"{max(lowest):g}. Lower it, or leave out the group to count everybody as young."
        )
    if lowest and max(lowest) > OLDEST:
        contacts.notes.append(f"Values up to {max(lowest):g} are read as ages, and count as elderly.")
    return {value for value, age in ranges.items() if age[0] >= threshold}


def _one_group_each(
    values: Values, elderly: set[str], contacts: Contacts, settings: NetworkSettings
) -> NDArray[np.bool_]:
    is_elderly, is_young = np.zeros((2, len(contacts.ids)), bool)
    is_elderly[[person for person, value in values if value in elderly]] = True
    is_young[[person for person, value in values if value not in elderly]] = True
    if both := np.flatnonzero(is_elderly & is_young).tolist():
        listed = "; ".join(
            f"{shown(contacts.ids[person])} is {examples(sorted({value for at, value in values if at == person}))}"
            for person in both[:5]
        )
        raise InputError(
            f"network.group puts {counted(len(both), 'person', 'people')} in both groups: {listed}. "
            "Give each person one group; two group columns go in the same order as network.columns."
        )
    if unknown := [contacts.ids[person] for person in np.flatnonzero(~is_elderly & ~is_young)]:
        who = f"{counted(len(unknown), 'person', 'people')} ({examples(unknown)})"
        if settings.elderly_from is not None:
            raise InputError(f"network.group gives no age for {who}. Fill in their ages.")
        contacts.notes.append(f"Counted as young, for want of a group value: {who}.")
    return is_elderly
