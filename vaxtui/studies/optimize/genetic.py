"""The genetic algorithm of Santini (2020), appendix A."""

import numpy as np
from numpy.typing import NDArray

from vaxtui.base.chance import Stream
from vaxtui.studies.optimize.problem import Genes, Population, Problem

BITS = 4
ELITE = 2
Codes = NDArray[np.uint8]
PSI_OF_CODE = 1 / (np.arange(2**BITS) + 1)


def decode(codes: Codes) -> Genes:
    """Four bits a day hold n, and ψ = 1 / (n + 1)."""
    return PSI_OF_CODE.take(codes)


def advance(problem: Problem, previous: Population | None, generation: int) -> Population:
    """Breed a generation, and score it on its own new epidemics."""
    settings, rng = problem.scenario.optimizer, problem.breeder(generation)
    if previous is None:
        codes = rng.integers(0, 2**BITS, (settings.population, len(problem.slots)), np.uint8)
    else:
        codes = breed(previous, settings.mutation, rng)
    table = problem.score(decode(codes), (Stream.TRAINING, generation), range(settings.epidemics), expected=False)
    scores = table.mean(axis=0, dtype=float)
    order = np.argsort(scores, kind="stable")
    return Population(codes[order], scores[order], float(scores.mean()))


def breed(parents: Population, mutation: float, rng: np.random.Generator) -> Codes:
    size, length = parents.codes.shape
    first, second = rng.integers(0, size, (2, size))
    pool = np.where(parents.scores[first] <= parents.scores[second], first, second)

    couples = -(-(size - ELITE) // 2)
    mothers, fathers = parents.codes[pool[rng.integers(0, size, (2, couples))]]
    start, end = np.sort(rng.integers(0, BITS * length + 1, (2, couples)), axis=0)
    swapped = (mothers ^ fathers) & (_bits_from(start, length) ^ _bits_from(end, length))
    children = np.concatenate([mothers ^ swapped, fathers ^ swapped])[: size - ELITE]

    mutants = np.flatnonzero(rng.random(len(children)) < mutation)
    bits = rng.integers(0, BITS * length, len(mutants))
    children[mutants, bits // BITS] ^= (1 << bits % BITS).astype(np.uint8)
    return np.concatenate([parents.codes[:ELITE], children])


def _bits_from(cuts: NDArray[np.int64], length: int) -> Codes:
    """For each cut, the mask of all bits after it. A cut may fall inside a day's four."""
    day, whole = (cuts // BITS).astype(np.int16), np.uint8(2**BITS - 1)
    masks = (np.arange(length + 1, dtype=np.int16) > day[:, None]) * whole
    masks[np.arange(len(cuts)), day] = whole >> (cuts % BITS)
    return masks[:, :length]
