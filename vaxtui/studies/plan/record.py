"""A list of doses. The field names are the keys of the JSON, so they never change."""

from dataclasses import dataclass


@dataclass(frozen=True)
class PlannedDose:
    rank: int
    id: str
    group: str
    contacts: int
    day: int


@dataclass(frozen=True)
class Plan:
    plan: tuple[PlannedDose, ...]
    notes: tuple[str, ...]
