"""Who won a race."""

import numpy as np

from vaxtui.outcomes.race import Race


def raced(*means, noise=1.0, handicaps=None):
    """Best first. Each has luck of its own, with a mean of exactly 0."""
    luck = np.random.default_rng(1).normal(0, noise, (400, len(means)))
    table, everybody = luck - luck.mean(axis=0) + means, np.arange(len(means))
    return Race(everybody, table, everybody, table, np.array(handicaps or [0.0] * len(means)))


def test_a_holder_stays_unless_it_is_clearly_beaten():
    assert raced(100, 100.1).winner(2, holder=1) == 1
    assert raced(100, 100.3).winner(2, holder=1) == raced(100, 100.1).winner(2) == 0
    assert raced(100, 100.3, handicaps=[0.002, 0]).winner(2, holder=1) == 1


def test_the_simplest_of_those_that_tie_wins():
    intricacy = [3, 2, 1].__getitem__
    assert raced(100, 100.1, 100.3).winner(2, intricacy=intricacy, tie=0.005) == 1
    assert raced(100, 100.1, 100.6, noise=50).winner(2, intricacy=intricacy, tie=0.005) == 1
    assert raced(100, 100.1, 100.1).winner(2, holder=1, intricacy=intricacy, tie=0.005) == 2
