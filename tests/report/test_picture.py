"""The network as a picture."""

import itertools

import numpy as np
import pytest

import vaxtui
from tests.support import network_of
from vaxtui.population.groups import named_groups
from vaxtui.population.placing import place
from vaxtui.report.picture import BRIDGE, HUB, network_picture


def placed(network):
    return place(network, named_groups(network))


def test_circles_of_friends_stand_apart_and_their_hub_and_bridges_are_marked():
    circles = [
        (a, b) for first in (0, 40) for a in range(first, first + 40) for b in range(a + 1, min(a + 4, first + 40))
    ]
    edges = [*circles, *((0, other) for other in range(4, 40)), (39, 40), (39, 41), (39, 42)]
    found = placed(network_of(edges, 80, range(40, 80)))
    across = found.seats(70, 20)[:, 0]
    young, elderly = sorted((across[found.groups == group] for group in (0, 1)), key=np.mean)
    assert np.quantile(young, 0.9) < np.quantile(elderly, 0.1)
    assert 0 in found.people[found.is_hub] and 39 in found.people[found.is_bridge]
    *picture, _, caption = (line.plain for line in network_picture(found, 70, 22, True))
    assert sum("".join(picture).count(marker) for marker in ("●", "■", HUB, BRIDGE)) == 80 and "All 80" in caption


def test_a_large_network_is_a_sample_in_proportion_at_every_size_and_says_so():
    found = placed(vaxtui.build_network(vaxtui.Scenario()))
    for width, height in ((38, 7), (39, 15), (110, 26)):
        seats = found.seats(width, height)
        assert len(set(map(tuple, seats))) == len(seats) > 100
        assert abs(found.groups[: len(seats)].sum() - len(seats) / 5) <= 1
    assert "A fair sample: 480 of 5,000 people" in network_picture(found, 110, 28, True)[-1].plain


@pytest.mark.parametrize(("edges", "people"), [([], 1), ([], 5), ([(0, 1)], 2)])
def test_any_network_fits_any_room(edges, people):
    found = placed(network_of(edges, people))
    for width, height in itertools.product((0, 1, 40), (0, 3, 12)):
        assert len(network_picture(found, width, height, False)) <= max(height, 1)
