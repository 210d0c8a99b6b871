"""What the studies find. The field names are the keys of the JSON, so they never change."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from vaxtui.base.records import HoldsArrays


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


@dataclass(frozen=True, eq=False)
class Outcome(HoldsArrays):
    """One strategy on one set of epidemics. All is by the last day, but for what says "in the end"."""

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


@dataclass(frozen=True)
class Simulation:
    outcome: Outcome
    answer: str
    notes: tuple[str, ...]


@dataclass(frozen=True)
class Cell:
    index: int
    settings: dict[str, Any]
    outcome: Outcome
    standing: str  # among the cells it is compared with: "best", "tied" or "worse"
    behind: Estimate  # its objective minus the best one's, paired


@dataclass(frozen=True)
class Contest:
    """Cells that differ in strategy alone, by index, best first."""

    situation: dict[str, Any]
    objective: str
    cells: tuple[int, ...]
    tied: tuple[int, ...]
    replicates_needed: int | None
    answer: str
    best_in_the_end: int | None = None  # the best cell, unless another is significantly better in the end
    best_shares: tuple[float, ...] = ()  # under doubt: for each of `cells`, the share of draws in which it is best
    turns: tuple[Turn, ...] = ()


@dataclass(frozen=True)
class Inversion:
    """The days on which the cell with ψ = 1 has significantly more victims than a split that it beats in the end."""

    cell: int
    split: int
    days: tuple[int, ...]


@dataclass(frozen=True)
class GridResult:
    cells: tuple[Cell, ...]
    contests: tuple[Contest, ...]
    inversions: tuple[Inversion, ...]
    answer: str
    notes: tuple[str, ...]


@dataclass(frozen=True)
class Generation:
    """Training scores; and, where they were checked, the leader's and the best baseline's on unseen epidemics."""

    generation: int
    best: float
    mean: float
    validated: Estimate | None = None
    baseline: Estimate | None = None


@dataclass(frozen=True, eq=False)
class Baseline(HoldsArrays):
    """A simple schedule. Its differences are its own figure minus the search's, so above 0 the search is better."""

    name: str
    schedule: np.ndarray | None
    victims: Estimate
    difference: Estimate
    objective: Estimate
    objective_difference: Estimate


@dataclass(frozen=True, eq=False)
class SearchResult(HoldsArrays):
    schedule: np.ndarray
    trend: np.ndarray
    indifferent_days: tuple[int, ...]
    words: str
    outcome: Outcome
    baselines: tuple[Baseline, ...]
    best_baseline: str
    verdict: str  # against the baselines: "better", "tied" or "worse"
    answer: str
    converged: bool
    history: tuple[Generation, ...]
    notes: tuple[str, ...]
    better_in_the_end: str | None = None  # a baseline that is significantly better in the end
    dose_days: tuple[int, ...] = ()


@dataclass(frozen=True, eq=False)
class SearchView(HoldsArrays):
    """A search in progress. `outcome` is that of the last leader to be checked on unseen epidemics."""

    schedule: np.ndarray
    trend: np.ndarray
    outcome: Outcome
    baseline_name: str
    history: tuple[Generation, ...]
    dose_days: tuple[int, ...] = ()


@dataclass(frozen=True)
class AdvisedPlan:
    """Its figures are in the end where epidemics have one. Those of its `outcome` are named as any outcome's are."""

    needs: str  # "nothing", "groups", "contact counts" or "map"
    words: str
    settings: dict[str, Any]
    outcome: Outcome
    victims: Estimate
    infected: Estimate
    years_lost: Estimate
    gain: Estimate  # in the objective, over the plan of the level below; for the lowest, over no vaccine
    remarks: tuple[str, ...]


@dataclass(frozen=True)
class Advice:
    """`best_shares` and `turns` are under doubt, and count through the plans and then the alternatives."""

    plans: tuple[AdvisedPlan, ...]
    recommended: int
    objective: str
    in_the_end: bool
    without_vaccine: Estimate
    alternatives: tuple[AdvisedPlan, ...]  # plans that may be better in a part of the ranges
    best_shares: tuple[float, ...]
    turns: tuple[Turn, ...]
    answer: str
    notes: tuple[str, ...]

    @property
    def outcome(self) -> Outcome:
        return self.plans[self.recommended].outcome


@dataclass(frozen=True)
class Claim:
    claim: str
    contact: str
    verdict: str  # "holds", "doesn't hold" or "can't tell"
    evidence: str


@dataclass(frozen=True)
class Reproduction:
    claims: tuple[Claim, ...]
    answer: str
    notes: tuple[str, ...]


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
