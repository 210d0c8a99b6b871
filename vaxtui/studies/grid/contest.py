"""Rival cells ranked, and the ranking in words."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from vaxtui.outcomes.doubt import best_shares, turns_of
from vaxtui.outcomes.ending import Ending
from vaxtui.outcomes.intervals import Sample, count_estimate, difference_estimate, margin, sign
from vaxtui.outcomes.record import Cell, Contest, Estimate
from vaxtui.report.words import OBJECTIVES, settings_words, with_interval
from vaxtui.results.doubt_words import turn_words, width_words
from vaxtui.results.ending_words import differs, endless, still_going
from vaxtui.scenario.scenario import SETTINGS, Scenario
from vaxtui.text.cells import counted

# Cells within this share of the best are as good as it, and more replicates would not be worth their time.
NEGLIGIBLE = 0.02
# Cells that never differ are the same strategy in effect, unless they saw fewer events than this.
ENOUGH_EVENTS = 30
# Standard errors to spare, so that as many replicates as are asked for settle a gap nine times in ten.
POWER = 1.28


@dataclass(frozen=True)
class Corner:
    """A cell before it is run."""

    index: int
    settings: dict[str, Any]
    scenario: Scenario


def judge(
    ending: Ending, section: Sequence[Corner], rivals: Sequence[int], rival_keys: Sequence[str]
) -> tuple[Contest, list[Cell]]:
    """Rank cells. One is worse than the best only if its paired gap survives the allowance for all the gaps."""
    measured, objective = ending.measured, section[rivals[0]].scenario.optimizer.objective
    scores: dict[int, Estimate] = {place: getattr(measured.outcomes[place], objective) for place in rivals}
    best, *others = ranked = sorted(rivals, key=lambda place: scores[place].mean)
    gaps = {place: measured.difference(place, best, objective) for place in others}
    # Every pair counts, as any of them could have been the best cell and its rival.
    pairs = len(rivals) * len(others) // 2
    tied = [place for place in others if sign(gaps[place], pairs) == 0]
    cells = [
        Cell(
            section[place].index,
            {key: _listed(value) for key, value in section[place].settings.items()},
            ending.outcomes[place],
            "best" if place == best else "tied" if place in tied else "worse",
            difference_estimate(gaps[place], comparisons=pairs) if place in gaps else Estimate(0.0, 0.0, 0.0, 0.0),
        )
        for place in ranked
    ]

    def name(place: int) -> str:
        return settings_words({key: section[place].settings[key] for key in rival_keys}) or "the only cell"

    situation = {key: value for key, value in cells[0].settings.items() if key not in rival_keys}
    opening = "Best" if all(key.startswith("campaign.") for key in rival_keys) else "Lowest"
    where = f" with {settings_words(situation)}" if situation else ""
    ties, needed = _ties([gaps[place] for place in tied], pairs, scores[best].mean)
    if needed and measured.draw_sizes is not None:  # The unit is the draw, so more replicates alone may not help.
        ties, needed = f" {counted(len(tied), 'other cell')} can't be told from it; more draws may settle it.", None
    has_end = all(map(ending.has_end, rivals))
    overtaker = ending.better_than(best, others, objective) if has_end else None
    answer = f"{opening}{where}: {name(best)}, with {figure_and_end(ending, best, objective)}.{ties}"
    if ending.is_endless(best):
        answer += endless(ending.outcomes[best])
    if overtaker is not None:
        answer += f" It is not the {opening.lower()} in the end: {overtaken(ending, best, overtaker, objective)}"
        answer += f" with {name(overtaker)}."
    in_the_end = section[best if overtaker is None else overtaker].index if has_end else None
    indices, tied_indices = (tuple(section[place].index for place in chosen) for chosen in (ranked, tied))
    contest = Contest(situation, objective, indices, tied_indices, needed, answer, in_the_end)
    if measured.draw_sizes is None:
        return contest, cells
    by_draw = {section[place].index: measured.by_draw(place, objective) for place in ranked}
    names = {section[place].index: name(place) for place in ranked}
    shares, turns = best_shares(list(by_draw.values())), turns_of(by_draw)
    answer += f" It is {opening.lower()} in {shares[0]:.0%} of the draws." if others else ""
    answer += turn_words(turns, indices[0], names.__getitem__) + width_words(cells[0].outcome.doubt)
    return replace(contest, answer=answer, best_shares=shares, turns=turns), cells


def figure_and_end(ending: Ending, place: int, objective: str) -> str:
    """ "1.3 (1.1 to 1.5) victims", and what that comes to in the end if it is more."""
    outcome = ending.outcomes[place]
    figure = f"{with_interval(getattr(outcome, objective))} {OBJECTIVES[objective]}"
    in_the_end = count_estimate(ending.combination({place: 1}, objective)) if ending.has_end(place) else None
    if in_the_end is None or not differs(getattr(outcome, objective), in_the_end):
        return figure
    by_day = f"{figure} by day {len(outcome.curve) - 1}, when {still_going(outcome)}"
    return f"{by_day}, and {with_interval(in_the_end)} in the end"


def overtaken(ending: Ending, leader: int, overtaker: int, objective: str) -> str:
    gap = difference_estimate(ending.combination({leader: 1, overtaker: -1}, objective))
    return f"there are {with_interval(gap)} fewer"


def _listed(value: Any) -> Any:
    """As it comes back from JSON."""
    return [_listed(item) for item in value] if isinstance(value, tuple) else value


def _ties(gaps: Sequence[Sample], comparisons: int, best: float) -> tuple[str, int | None]:
    """What to say of the cells that can't be told from the best, and the replicates that would settle them."""
    same = [gap for gap in gaps if gap.variance + gap.mean < 1e-9]
    words = f" {counted(len(same), 'other cell')} gave the same on every epidemic." if same else ""
    if same and best * same[0].count < ENOUGH_EVENTS * same[0].unit:
        words = f"{words[:-1]}, though too few events were seen to call them equal."
    if not (close := [gap for gap in gaps if gap.variance + gap.mean >= 1e-9]):
        return words, None
    words += f" {counted(len(close), 'other cell')} can't be told from it"
    needed = _replicates_needed(close, comparisons, best)
    if needed is None:
        return f"{words}, and any gap is under {NEGLIGIBLE:.0%}, too small to matter.", None
    if needed > SETTINGS["replicates"].kind.most:  # type: ignore[attr-defined]
        return f"{words}, and it may take more replicates to settle than can be run.", None
    return f"{words}; up to {needed:,} replicates are needed to settle it.", needed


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
