"""What happens under one strategy. The field names are the keys of the JSON, so they never change."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from vaxtui.base.records import HoldsArrays, Record
from vaxtui.scenario.measures import MEASURES, PEAKS, SERIES


@dataclass(frozen=True)
class Estimate:
    """A mean, its standard error and its 95% interval."""

    mean: float
    se: float
    low: float
    high: float


@dataclass(frozen=True, eq=False)
class Band(HoldsArrays):
    """A mean on days 0, 1, …, with the 95% interval of each."""

    mean: np.ndarray
    low: np.ndarray
    high: np.ndarray


@dataclass(frozen=True)
class Bands:
    total: Band
    young: Band
    elderly: Band


@dataclass(frozen=True, eq=False)
class Spread(HoldsArrays):
    """How single epidemics differ, over the first `epidemics` of them: victims by day, and on the last day."""

    epidemics: int
    p05: np.ndarray
    median: np.ndarray
    p95: np.ndarray
    bin_width: int
    histogram: np.ndarray  # epidemics with 0 … bin_width − 1 victims, and so on


@dataclass(frozen=True)
class Doses:
    young: float
    elderly: float
    unused: float


@dataclass(frozen=True)
class GroupOutcome:
    name: str
    people: int
    victims: Estimate
    infected: Estimate
    doses: float


@dataclass(frozen=True)
class Doubt:
    """What the ranges alone do to the mean of one quantity, apart from the luck of single epidemics."""

    quantity: str
    in_the_end: bool
    low: float  # nine draws in ten lie between these
    high: float
    shares: dict[str, float]  # of that variance, by setting; 0 where it could be chance
    matters_most: str | None
    values: dict[str, tuple[float, ...]]  # by setting and draw
    means: tuple[float, ...]  # by draw


@dataclass(frozen=True)
class Turn:
    """The value of a setting at which the best strategy changes, and the indices of the two."""

    setting: str
    at: float
    below: int
    above: int


class Overtaker(NamedTuple):
    """A strategy that is behind by the last day and clearly ahead in the end, and by how much."""

    place: int
    lead: Estimate


def with_fields(**kinds: type) -> Callable[[type[Record]], type[Record]]:
    """Gives a record each of these fields that it doesn't name itself. A result stored without one has None."""

    def add(record: type[Record]) -> type[Record]:
        missing = {name: kind | None for name, kind in kinds.items() if name not in record.__annotations__}
        record.__annotations__ = record.__annotations__ | missing
        for name in missing:
            setattr(record, name, None)
        return record

    return add


@dataclass(frozen=True, eq=False)
@with_fields(**dict.fromkeys(MEASURES, Estimate), **dict.fromkeys(SERIES, Band))
@with_fields(**{f"{key}_without_vaccine": Estimate for key in PEAKS})
@with_fields(**{f"{key}_without_vaccine": np.ndarray for key in SERIES})
class Outcome(HoldsArrays):
    """One strategy on one set of epidemics. All is by the last day, but for what says "in the end".

    It has a field for each declared measure and series. Those of the releases are named here too, for their order.
    """

    victims: Estimate
    victims_young: Estimate
    victims_elderly: Estimate
    infected: Estimate
    years_lost: Estimate
    averted: Estimate
    averted_per_100_doses: Estimate | None
    died_out: float
    died_out_estimate: Estimate
    victims_if_takes_off: Estimate | None
    doses: Doses
    curve: np.ndarray
    bands: Bands
    spread: Spread
    epidemics: int
    group_sizes: tuple[int, int]
    # A result that an earlier version stored has none of the rest.
    r0: float | None = None
    still_going: float | None = None
    victims_in_the_end: Estimate | None = None
    averted_in_the_end: Estimate | None = None
    epidemics_followed: int = 0
    new_cases: Band | None = None
    new_cases_without_vaccine: np.ndarray | None = None
    peak: Estimate | None = None
    peak_without_vaccine: Estimate | None = None
    groups: tuple[GroupOutcome, ...] = ()
    doubt: Doubt | None = None

    @property
    def has_doses(self) -> bool:
        return self.averted_per_100_doses is not None

    @property
    def last_day(self) -> int:
        return len(self.curve) - 1
