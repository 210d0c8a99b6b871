"""Dotted keys. Letter case and spacing don't matter, except in the name of a group or change: the user's own text."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any, NamedTuple

from vaxtui.base.limits import MAX_CHANGES, MAX_GROUPS
from vaxtui.scenario.disease_sections import Change
from vaxtui.scenario.sections import Group


@dataclass(frozen=True)
class Family:
    """Tables that the user names, each with the same values: `groups.NAME.VALUE` or `changes.NAME.VALUE`."""

    key: str
    member: type[Any]
    most: int

    @cached_property
    def attributes(self) -> dict[str, str]:
        """By each value's name. An attribute ends in an underscore where the name is one of Python's own words."""
        return {declared.name.removesuffix("_"): declared.name for declared in fields(self.member)[1:]}

    @cached_property
    def values(self) -> tuple[str, ...]:
        return tuple(self.attributes)

    def key_of(self, name: str, value: str) -> str:
        return f"{self.key}.{name}.{value}"


class MemberKey(NamedTuple):
    family: Family
    name: str
    value: str

    @property
    def attribute(self) -> str:
        return self.family.attributes[self.value]


GROUP_FAMILY, CHANGE_FAMILY = Family("groups", Group, MAX_GROUPS), Family("changes", Change, MAX_CHANGES)
FAMILIES = {family.key: family for family in (GROUP_FAMILY, CHANGE_FAMILY)}
GROUP_VALUES = GROUP_FAMILY.values
_IN_FAMILY = re.compile(rf"((?:[\w ]+\.)??\s*({'|'.join(FAMILIES)})\s*\.)(.*)", re.IGNORECASE | re.DOTALL | re.ASCII)


def normal_key(key: str) -> str:
    if not (found := _IN_FAMILY.fullmatch(str(key))):
        return _normal(str(key))
    start, family, rest = found.groups()
    name, dot, value = rest.rpartition(".")
    if dot and _normal(value) in FAMILIES[family.lower()].values:
        return f"{_normal(start)}{_unquoted(name)}.{_normal(value)}"
    return _normal(start) + _unquoted(rest)


def family_of(key: str) -> Family | None:
    return FAMILIES.get(key.partition(".")[0])


def split_member_key(key: str) -> MemberKey | None:
    """The parts of a normal key such as `groups.80+.lethality` or `changes.lockdown.factor`."""
    family = family_of(key)
    name, _, value = key.partition(".")[2].rpartition(".")
    return MemberKey(family, name, value) if family and name and value in family.values else None


def group_key(name: str, value: str) -> str:
    return GROUP_FAMILY.key_of(name, value)


def split_group_key(key: str) -> tuple[str, str] | None:
    """The group's name and the value's, if the key is a group's."""
    member = split_member_key(key)
    return (member.name, member.value) if member and member.family is GROUP_FAMILY else None


def flatten(table: Mapping[str, Any], values: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Nested tables as dotted keys. A key in `values` is never opened, and an empty table of a family is kept."""
    for name, value in table.items():
        key = normal_key(f"{prefix}{name}")
        if isinstance(value, Mapping) and key not in values and (value or not family_of(key)):
            yield from flatten(value, values, f"{key}.")
        else:
            yield key, value


def _normal(key: str) -> str:
    return ".".join(part.strip().lower().replace("-", "_").replace(" ", "_") for part in key.split("."))


def _unquoted(name: str) -> str:
    name = name.strip()
    return name[1:-1].strip() if len(name) > 2 and name[0] == name[-1] in "\"'" else name
