"""Who is elderly: by the values or the ages in `network.group`."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from vaxtui.errors import InputError
from vaxtui.readers.networks.contacts import Contacts
from vaxtui.readers.networks.labels import OLDEST, Values
from vaxtui.scenario.ages import age_range, following_on
from vaxtui.scenario.sections import NetworkSettings
from vaxtui.text.cells import comparable, counted, examples, shown

_DEFAULT = NetworkSettings()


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
    if settings.elderly_from is not None or settings.elderly_values not in ((), _DEFAULT.elderly_values):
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
