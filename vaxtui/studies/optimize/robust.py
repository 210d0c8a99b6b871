"""Our own search: stepped schedules, bred from the baselines and raced against the leader so far."""

import numpy as np
from numpy.typing import NDArray

from vaxtui.base.chance import Stream
from vaxtui.outcomes.race import Heat
from vaxtui.studies.optimize.baselines import constants, genes_of, switches
from vaxtui.studies.optimize.problem import Genes, Population, Problem, distinct

# ψ is coded in hundredths.
FULL = 100
PARENTS = 24
# A change of ψ has to pay for itself with this share of the score.
CHANGE_COST = 0.0005
# A challenger takes over when it is ahead by this many standard errors, and that is progress from this share on.
EVIDENCE, WORTHWHILE = 2.5, 0.001
PRECISION = 0.003
PATIENCE = 8
Codes = NDArray[np.uint8]


def decode(codes: Codes) -> Genes:
    return codes / FULL


def advance(problem: Problem, previous: Population | None, generation: int) -> Population:
    settings = problem.scenario.optimizer
    if previous is None:
        codes = distinct(np.round(FULL * genes_of(constants(problem) + switches(problem))).astype(np.uint8))
    else:
        parents, rng = previous.codes[: settings.population // 2], problem.breeder(generation)
        children = [_child(parents, settings.mutation, rng) for _ in range(2 * settings.population)]
        codes = distinct(np.concatenate([parents, children]))[: settings.population]
    heats = [Heat(8 * settings.epidemics, survivors=400), Heat(32 * settings.epidemics), Heat(128 * settings.epidemics)]
    race = problem.race(decode(codes), (Stream.TRAINING, generation), heats, PRECISION, CHANGE_COST, stays=[0])

    leader, unimproved = race.leader, 0
    if previous is not None:
        leader = race.winner(EVIDENCE, holder=0)
        if race.gain(leader, 0) <= WORTHWHILE * race.mean(0):
            unimproved = previous.generations_unimproved + 1
    order = [leader, *race.order[race.order != leader][: PARENTS - 1]]
    mean = float(race.opening.mean(axis=0, dtype=float).mean())
    return Population(codes[order], np.array([race.mean(leader)]), mean, unimproved)


def _child(parents: Codes, mutation: float, rng: np.random.Generator) -> Codes:
    """One or two edits of a parent. Better parents have more children."""
    child = parents[int(len(parents) * rng.random() ** 2)].copy()
    for _ in range(1 + (rng.random() < 0.3)):
        EDITS[int(len(EDITS) * rng.random())](child, parents, rng)
    if rng.random() < mutation:
        child[int(len(child) * rng.random())] = _level(rng)
    return child


def _paint(child: Codes, _: Codes, rng: np.random.Generator) -> None:
    """Give a stretch of days one ψ. Early days are drawn more often, as a dose does most then."""
    start, end = sorted(int((len(child) + 1) * rng.random() ** 1.5) for _ in range(2))
    child[start * (rng.random() < 0.75) : end if rng.random() < 0.75 else None] = _level(rng)


def _shift(child: Codes, _: Codes, rng: np.random.Generator) -> None:
    """Let a step spread into its neighbour, or over all of it."""
    start, end = _step(child, rng)
    reach = int(1 + rng.exponential(len(child) / 20))
    if rng.random() < 0.5:
        child[max(start - reach, 0) : end] = child[start]
    else:
        child[start : end + reach] = child[start]


def _relevel(child: Codes, _: Codes, rng: np.random.Generator) -> None:
    start, end = _step(child, rng)
    child[start:end] = min(max(round(child[start] + rng.normal(0, FULL / 5)), 0), FULL)


def _merge(child: Codes, _: Codes, rng: np.random.Generator) -> None:
    """Remove a change."""
    start, end = _step(child, rng)
    child[start:end] = child[max(start - 1, 0) if rng.random() < 0.5 else min(end, len(child) - 1)]


def _cross(child: Codes, parents: Codes, rng: np.random.Generator) -> None:
    cut = int(len(child) * rng.random())
    child[cut:] = parents[int(len(parents) * rng.random()), cut:]


EDITS = (_paint, _paint, _shift, _relevel, _merge, _cross)


def _step(codes: Codes, rng: np.random.Generator) -> tuple[int, int]:
    """One of the stretches of days with the same ψ."""
    edges = [0, *((codes[1:] != codes[:-1]).nonzero()[0] + 1).tolist(), len(codes)]
    step = int((len(edges) - 1) * rng.random())
    return edges[step], edges[step + 1]


def _level(rng: np.random.Generator) -> int:
    """Mostly all or nothing, which is what optimal controls tend to be."""
    return FULL * (rng.random() < 0.5) if rng.random() < 0.7 else 5 * int(21 * rng.random())
