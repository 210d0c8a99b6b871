"""Rival cells ranked by the objective, and how sure that ranking is."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from vaxtui.base.limits import MAX_REPLICATES
from vaxtui.outcomes.doubt import best_shares, turns_of
from vaxtui.outcomes.ending import Ending
from vaxtui.outcomes.intervals import Sample, difference_estimate, margin, sign
from vaxtui.outcomes.record import Estimate, Outcome, Overtaker, Turn

# Cells within this share of the best are as good as it, and more replicates would not be worth their time.
NEGLIGIBLE = 0.02
# Cells that never differ are the same strategy in effect, unless they saw fewer events than this.
ENOUGH_EVENTS = 30
# Standard errors to spare, so that as many replicates as are asked for settle a gap nine times in ten.
POWER = 1.28


@dataclass(frozen=True)
class Ties:
    """The cells that can't be told from the best."""

    same: int  # on every epidemic
    has_few_events: bool  # too few to call those equal
    close: int
    replicates_needed: int | None  # to settle the close ones; None if no gap could matter

    @property
    def can_be_settled(self) -> bool:
        return self.replicates_needed is not None and self.replicates_needed <= MAX_REPLICATES


@dataclass(frozen=True)
class Standings:
    """Cells go by their place in the measurement."""

    objective: str
    places: list[int]  # best first
    tied: list[int]
    behind: dict[int, Estimate]
    ties: Ties
    # Of the best:
    outcome: Outcome
    in_the_end: Estimate | None
    is_endless: bool
    overtaker: Overtaker | None
    has_end: bool  # all of them
    # Under doubt:
    best_shares: tuple[float, ...]
    turns: tuple[Turn, ...]

    @property
    def best(self) -> int:
        return self.places[0]


def rank(ending: Ending, rivals: Sequence[int]) -> Standings:
    """A cell is worse than the best only if its paired gap survives the allowance for all the gaps."""
    measured = ending.measured
    objective = measured.scenarios[rivals[0]].optimizer.objective
    means = {place: getattr(measured.outcomes[place], objective).mean for place in rivals}
    best, *others = places = sorted(rivals, key=means.__getitem__)
    gaps = {place: measured.gap(place, best, objective) for place in others}
    # Every pair counts, as any of them could have been the best cell and its rival.
    pairs = len(rivals) * len(others) // 2
    tied = [place for place in others if sign(gaps[place], pairs) == 0]
    by_draw = {place: measured.by_draw(place, objective) for place in places if measured.units.are_draws}
    return Standings(
        objective=objective,
        places=places,
        tied=tied,
        behind={best: Estimate(0.0, 0.0, 0.0, 0.0)}
        | {place: difference_estimate(gap, comparisons=pairs) for place, gap in gaps.items()},
        ties=ties_of([gaps[place] for place in tied], pairs, means[best]),
        outcome=ending.outcomes[best],
        in_the_end=ending.estimate(best, objective) if ending.has_end(best) else None,
        is_endless=ending.is_endless(best),
        overtaker=ending.overtaker(best, others, objective),
        has_end=all(map(ending.has_end, rivals)),
        best_shares=best_shares(list(by_draw.values())) if by_draw else (),
        turns=turns_of(by_draw) if by_draw else (),
    )


def ties_of(gaps: Sequence[Sample], comparisons: int, best: float) -> Ties:
    same = [gap for gap in gaps if gap.variance + gap.mean < 1e-9]
    close = [gap for gap in gaps if gap.variance + gap.mean >= 1e-9]
    return Ties(
        same=len(same),
        has_few_events=any(best * gap.count < ENOUGH_EVENTS * gap.unit for gap in same[:1]),
        close=len(close),
        replicates_needed=_replicates_needed(close, comparisons, best),
    )


def _replicates_needed(gaps: Sequence[Sample], comparisons: int, best: float) -> int | None:
    """How many would very likely show each gap to be real or negligible. None if all are negligible already.

    An interval narrower than the negligible gap can't hold both that and 0, so it settles any gap. A gap that looks
    wide may settle sooner, but is not counted on in full, since luck may have widened it.
    """
    needed, negligible = 0.0, NEGLIGIBLE * best
    for gap in gaps:
        half = margin(gap, comparisons)
        if gap.mean + half > negligible:
            tiny, spare = 1e-9 * gap.unit, POWER * gap.se
            narrowing = min(half / max(negligible / 2, tiny), (half + spare) / max(gap.mean - spare, tiny))
            needed = max(needed, gap.count * max(2, narrowing**2))
    digit = 10 ** int(math.log10(needed)) if needed else 0
    return math.ceil(needed / digit) * digit if needed else None
