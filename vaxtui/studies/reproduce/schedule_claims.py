"""The paper's claims on the shape of optimal schedules: true if every contender has the shape, false if none has."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from vaxtui.studies.reproduce.experiments import GRAPHS, MODES, Experiments
from vaxtui.studies.reproduce.verdicts import AGAINST, FOR, UNCLEAR, Finding, Test, in_all, in_most

# A change of ψ smaller than this is no feature of a schedule.
VISIBLE = 0.1
Key = tuple[str, str]


@dataclass(frozen=True)
class Shape:
    """A schedule up to the last day that matters."""

    psi: np.ndarray

    def mean(self, start: float, end: float) -> float:
        return float(self.psi[int(start * len(self.psi)) : max(int(end * len(self.psi)), 1)].mean())

    @cached_property
    def opening_peak(self) -> float:
        """How much more the elderly get in the first fifth of the days than in the two after it."""
        return self.mean(0, 0.2) - self.mean(0.2, 0.6)

    @cached_property
    def peak_days(self) -> int:
        """How long the opening stays with the elderly."""
        return int(np.argmax(np.append(self.psi, 0) < 0.5))

    @cached_property
    def turns(self) -> int:
        """Reversals of direction, each after a visible move."""
        turns, direction, extreme = 0, 0.0, self.psi[0]
        for value in self.psi:
            if direction * (value - extreme) > 0:
                extreme = value
            elif abs(value - extreme) >= VISIBLE:
                turns, direction, extreme = turns + (direction != 0), np.sign(value - extreme), value
        return turns


def _judged(runs: Experiments, keys: list[Key], test: Callable[..., tuple[bool, str]]) -> Finding:
    if any(runs.contenders[key].shape[1] < 5 for key in keys):
        return Finding(UNCLEAR, "the split matters on under 5 days")
    shapes = [[Shape(psi) for psi in runs.contenders[key]] for key in keys]
    fits = [test(*chosen)[0] for chosen in itertools.product(*shapes)]
    _, evidence = test(*(each[0] for each in shapes))
    counted = f"{sum(fits):,} of {len(fits):,} {'pairs of ' if len(keys) > 1 else ''}contenders fit"
    return Finding(FOR if all(fits) else UNCLEAR if any(fits) else AGAINST, f"{counted}; the best has {evidence}")


def _opens_with_elderly(shape: Shape) -> tuple[bool, str]:
    return shape.opening_peak >= VISIBLE, f"mean ψ {shape.mean(0, 0.2):.2f} at first, then {shape.mean(0.2, 0.6):.2f}"


def _has_higher_peak(popular: Shape, connected: Shape) -> tuple[bool, str]:
    holds = popular.opening_peak >= max(connected.opening_peak, 0) + VISIBLE
    return holds, f"opening peak {popular.opening_peak:+.2f} against {connected.opening_peak:+.2f}"


def _has_wider_peak(first: Shape, second: Shape) -> tuple[bool, str]:
    holds = first.opening_peak >= VISIBLE and first.peak_days > second.peak_days
    return holds, f"opening peak {first.opening_peak:+.2f}, of {first.peak_days} days against {second.peak_days}"


def _alternates(shape: Shape) -> tuple[bool, str]:
    return shape.turns >= 2 and 0.25 <= shape.mean(0, 1) <= 0.75, f"{shape.turns} turns, mean ψ {shape.mean(0, 1):.2f}"


def _oscillates_towards_young(shape: Shape) -> tuple[bool, str]:
    middle, late = shape.mean(0.2, 0.6), shape.mean(0.6, 1)
    return shape.turns >= 2 and late <= middle - VISIBLE, f"{shape.turns} turns, mean ψ {middle:.2f} then {late:.2f}"


def _over(
    how_many: Callable[[dict[object, Finding]], Finding], test: Callable[..., tuple[bool, str]], *cases: list[Key]
) -> Test:
    return lambda runs: how_many({" ".join(keys[0]): _judged(runs, keys, test) for keys in cases})


_EACH = [[(graph, mode)] for graph in GRAPHS for mode in MODES]

SCHEDULE_CLAIMS: dict[str, Test] = {
    "Every optimal schedule starts with the elderly and then turns to the young.": _over(
        in_all, _opens_with_elderly, *_EACH
    ),
    "That opening peak is mostly more pronounced in popular mode.": _over(
        in_most, _has_higher_peak, *([(graph, "popular"), (graph, "connected")] for graph in GRAPHS)
    ),
    "On Aβ popular, the optimal schedule is balanced and alternates between the groups.": _over(
        in_all, _alternates, [("Aβ", "popular")]
    ),
    "On the α graphs, the opening peak is wider in connected mode.": _over(
        in_all, _has_wider_peak, *([(graph, "connected"), (graph, "popular")] for graph in ("Aα", "Bα"))
    ),
    "In connected mode, Aβ turns to the young earlier than Aα does.": _over(
        in_all, _has_wider_peak, [("Aα", "connected"), ("Aβ", "connected")]
    ),
    "After the opening, optimal schedules always oscillate, tending towards the young.": _over(
        in_all, _oscillates_towards_young, *_EACH
    ),
}
