"""What a user's order may return."""

from dataclasses import replace

import pandas as pd
import pytest

import vaxtui
from tests.support import network_of, small


def planned(returned, ids=("10", "20", "30", "40")):
    vaxtui.register_order("mine", lambda _: returned)
    network = replace(network_of([(0, 1), (1, 2), (2, 3)], 4), own_ids=ids)
    scenario = small(campaign={"mode": "mine", "psi": 0, "supply": 1}, disease__initial_cases=1)
    return [dose.id for dose in vaxtui.plan(scenario, network=network).plan]


@pytest.mark.parametrize(
    "returned",
    [[2, 1, 4, 3], {30: 4, 40: 3, 10: 2, 20: 1}, pd.Series([4, 3, 2, 1], [30, 40, 10, 20])],
    ids=["list", "mapping", "series"],
)
def test_each_number_goes_to_its_own_person(own_orders, returned):
    assert planned(returned) == ["30", "40", "10", "20"]


def test_ranks_are_priorities_even_where_the_ids_are_the_same_numbers(own_orders):
    assert planned([2, 1, 4, 3], ids=("1", "2", "3", "4")) == ["3", "4", "1", "2"]


@pytest.mark.parametrize(
    ("returned", "words"),
    [
        (["30", "40", "10", "20"], "gives ids or text"),
        ([30, 40, 10, 20], "gives ids or text"),
        (pd.Index(["30", "40", "10", "20"]), "gives ids or text"),
        (pd.Series([4, 3, 2, 1]), 'has none for "10"'),
        (pd.Series([4, 3, 2, 1, 9], [30, 40, 10, 20, 20]), "more than one number"),
    ],
)
def test_what_could_mean_other_people_is_refused(own_orders, returned, words):
    with pytest.raises(vaxtui.InputError, match=words):
        planned(returned)
