"""Adding, changing and removing the members of a family: the groups, or the changes."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from vaxtui.errors import SettingError
from vaxtui.scenario.keys import Family, MemberKey
from vaxtui.scenario.kinds import Text

Members = tuple[Any, ...]


def value_of(members: Members, key: MemberKey) -> Any:
    """None if there is no member of that name."""
    return next((getattr(member, key.attribute) for member in members if member.name == key.name), None)


def with_member(members: Members, family: Family, name: str) -> Members:
    """With one of that name, which has no values of its own if it is new."""
    if any(member.name == name for member in members):
        return members
    if len(members) > family.most:  # At once, as each further one would cost more than the last.
        raise SettingError(family.key, f"has over {family.most} {family.key}; the limit is {family.most}.")
    try:
        return (*members, family.member(Text().parse(name, Path())))
    except ValueError:
        raise SettingError(family.key, f"can't have the name {name!a}, which isn't text.") from None


def without_member(members: Members, family: Family, name: str) -> Members:
    if all(member.name != name for member in members):
        raise SettingError(f"{family.key}.{name}", f"is not one of the {family.key}, so it can't be removed.")
    return tuple(member for member in members if member.name != name)


def with_member_value(members: Members, key: MemberKey, value: Any) -> Members:
    return tuple(
        replace(member, **{key.attribute: value}) if member.name == key.name else member
        for member in with_member(members, key.family, key.name)
    )
