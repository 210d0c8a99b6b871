"""The schedules that could be the optimum, for all that the simulations can tell.

One run of a search has a shape whether or not the shape matters. So its trend is raced against simple schedules and
against variations with each shape that the paper describes, and whatever is not clearly behind remains a contender.
"""

import itertools

import numpy as np

from vaxtui.base.chance import Stream
from vaxtui.outcomes.race import Heat
from vaxtui.studies.optimize.baselines import constants, genes_of, switches
from vaxtui.studies.optimize.problem import Genes, Problem, distinct
from vaxtui.studies.optimize.record import SearchResult
from vaxtui.studies.optimize.validation import MOST_REPLICATES


def contenders(problem: Problem, search: SearchResult) -> Genes:
    """Best first, each up to the last day that makes a difference."""
    days = problem.slots + 1
    matters = int(np.flatnonzero(~np.isin(days, search.indifferent_days)).max(initial=-1)) + 1
    epidemics = max(4 * min(problem.scenario.replicates, MOST_REPLICATES), 32)
    # With no day known to matter there is nothing to race, and no shape to read.
    if not matters:
        return np.empty((1, 0))

    def finishers(genes: Genes, source: int) -> Genes:
        genes = distinct(genes)
        heats = [Heat(epidemics, survivors=len(genes))]
        return genes[problem.race(genes, (Stream.SELECTION, source), heats, 0).finishers]

    trend = search.trend[problem.slots]
    first = finishers(np.vstack([trend, genes_of(constants(problem) + switches(problem))]), 3)
    variations = [_variations(base, matters) for base in (first[0], trend)]
    return finishers(np.vstack([first, *variations]), 4)[:, :matters]


def _variations(base: Genes, matters: int) -> Genes:
    time = np.arange(len(base)) / matters
    found = []
    for width, height in itertools.product((0.05, 0.1, 0.2, 0.3, 0.5), (0.15, 0.3, 1.0)):
        found.append(np.where(time < width, base + height, base))
        found.append(np.where(time < width, base + height, np.where(time < 0.6, base - height, base)))
    for waves, phase, size, fall in itertools.product((1.5, 3), (0, 0.25, 0.5, 0.75), (0.15, 0.4), (0, 0.3)):
        found.append(base + size * np.sin(2 * np.pi * (waves * time + phase)) - fall * time)
    return np.clip(found, 0, 1)
