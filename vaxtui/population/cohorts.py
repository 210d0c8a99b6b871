"""People who are alike in every setting: those of one named group on one side of young and elderly.

The scenario's values resolve here, once, into arrays by cohort. From then on two groups and twenty are the same case.
"""

import hashlib
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from vaxtui.population.groups import named_groups
from vaxtui.population.network import Labels, Network
from vaxtui.scenario.scenario import GROUPS, Scenario, usual_key
from vaxtui.scenario.sections import SEVERE_VALUES


@dataclass(frozen=True, eq=False)
class Cohorts:
    group_names: tuple[str, ...]
    of_person: NDArray[np.uint8]
    # By cohort:
    group: NDArray[np.int64]
    is_elderly: NDArray[np.bool_]
    sizes: NDArray[np.int64]

    def __len__(self) -> int:
        return len(self.sizes)

    @cached_property
    def checksum(self) -> str:
        return hashlib.sha256(self.of_person.tobytes()).hexdigest()

    @property
    def group_sizes(self) -> list[int]:
        return np.bincount(self.group, self.sizes, len(self.group_names)).astype(int).tolist()

    def values(self, scenario: Scenario, name: str) -> NDArray[np.float64]:
        """Each cohort's lethality, uptake or the like: its group's own, or else the young's or the elderly's.

        Lethality and admission include `disease.severity`.
        """
        own = {group.name: getattr(group, name) for group in scenario.groups}
        usual = [scenario[usual_key(name, age_group)] for age_group in GROUPS]
        given = (own.get(self.group_names[group]) for group in self.group.tolist())
        sides = self.is_elderly.tolist()
        values = np.array([usual[side] if value is None else value for value, side in zip(given, sides, strict=True)])
        return np.minimum(values * scenario.disease.severity, 1) if name in SEVERE_VALUES else values


def cohorts_of(scenario: Scenario, network: Network) -> Cohorts:
    return _cohorts(network, named_groups(network, scenario.groups))


@lru_cache(maxsize=8)
def _cohorts(network: Network, groups: Labels) -> Cohorts:
    pairs = 2 * groups.codes.astype(np.int16) + network.is_elderly
    sizes = np.bincount(pairs)
    present = np.flatnonzero(sizes)
    number = (np.cumsum(sizes > 0) - 1).astype(np.uint8)
    return Cohorts(groups.names, number[pairs], present // 2, present % 2 == 1, sizes[present])
