"""What must hold of levels, imports and beds beyond their equality with the plain model."""

from unittest.mock import patch

import numpy as np
import pytest

from benchmarks.curves import infected_by_day
from benchmarks.equations import CASES, infected_by_equations, well_mixed
from tests.engine.test_against_plain_model import HOSPITAL, KEY, LEAKY, lanes_for, strategies_for
from tests.support import small, town
from vaxtui.base.events import INFECTIONS
from vaxtui.disease.hospital import delay_chances, longest_delay
from vaxtui.engine.batch import make_batches
from vaxtui.engine.beds import BedDetail
from vaxtui.engine.model import make_model


@pytest.mark.parametrize("contact", ["one", "all"])
def test_a_factor_of_one_gives_the_same_epidemics(contact):
    scenario = small(disease__contact=contact)
    cancelling = {"changes": {"a": {"factor": 1}, "b": {"factor": 4}, "c": {"factor": 0.25}}}
    assert (infected_by_day(scenario.with_settings(cancelling), 50) == infected_by_day(scenario, 50)).all()


def test_imports_come_at_their_rate_whatever_the_level():
    scenario = small(disease__imports=2, disease__initial_cases=0, changes__closed__factor=0)
    infected = infected_by_day(scenario, 2000)
    expected = 160 * (1 - (1 - 2 / 160) ** np.arange(31))
    assert (np.abs(infected.mean(axis=0) - expected) <= 4 * infected.std(axis=0) / np.sqrt(2000)).all()


@pytest.mark.parametrize("case", ["A lockdown", "The season"])
def test_levels_agree_with_the_equations_of_a_well_mixed_population(case):
    scenario, people = well_mixed(15_000, 150).with_settings(CASES[case]), 15_000
    ours = infected_by_day(scenario, 60).mean(axis=0) / people
    assert np.abs(ours - infected_by_equations(scenario)).max() < 0.02
    assert np.abs(ours - infected_by_equations(well_mixed(15_000, 150))).max() > 0.1


@pytest.mark.parametrize("mean", [3.9, 11, 100])
def test_the_delay_has_its_mean_and_spread(mean):
    chances = delay_chances(mean)
    days = np.arange(len(chances))
    assert chances.sum() == pytest.approx(1, abs=1e-12)
    assert chances @ days == pytest.approx(mean, abs=1e-3)
    # Rounding to whole days adds a twelfth to the variance.
    assert chances @ (days - mean) ** 2 == pytest.approx((0.4 * mean) ** 2 + 1 / 12, rel=1e-3)


def batch_of(lanes):
    scenario = small(**HOSPITAL, **LEAKY, disease__contact="all", disease__days=12, campaign__delivery="daily")
    network = town(scenario)
    strategies = strategies_for(lanes_for(scenario, network, 300), network)[:lanes]
    (batch,) = make_batches(make_model(scenario, network), strategies)
    return batch, network


def beds_of(lanes, epidemics, detail=BedDetail.DRAWN, **options):
    batch, network = batch_of(lanes)
    return batch.run(network, KEY, epidemics, [], to_the_end=True, beds=detail, **options).beds


def test_a_lanes_beds_depend_on_neither_its_batch_nor_its_block():
    few = beds_of(3, range(40))
    with patch("vaxtui.engine.beds.NOTED_AT_ONCE", 100):
        cut_up = beds_of(3, range(40))
    for whole, in_pieces, among_many in zip(few, cut_up, beds_of(300, range(7, 40)), strict=True):
        assert np.array_equal(whole, in_pieces)
        assert np.array_equal(whole[7:], among_many[..., :3])


def test_each_detail_gives_what_the_earlier_ones_do():
    none, peaks, daily, drawn = (beds_of(3, range(9), detail) for detail in BedDetail)
    assert none is None
    assert peaks.expected.size == peaks.drawn.size == daily.drawn.size == 0
    assert np.array_equal(peaks[:2], drawn[:2])
    assert np.array_equal(daily.expected, drawn.expected)
    assert (drawn.peak_in_the_end >= drawn.peak).all()
    assert drawn.expected.shape == drawn.drawn.shape == (9, 12 + 1 + longest_delay(4), 3)


def test_drawn_beds_have_the_expected_mean_and_a_long_tail_holds_every_stay():
    batch, network = batch_of(1)
    counted = batch.run(network, KEY, range(1500), [INFECTIONS], beds=BedDetail.DRAWN, tail=80)
    luck = (counted.beds.drawn - counted.beds.expected)[:, :30, 0]
    assert (np.abs(luck.mean(axis=0)) <= 4 * luck.std(axis=0) / np.sqrt(1500) + 1e-3).all()
    assert counted.beds.expected.shape[1] == 12 + 1 + 80
    assert not counted.beds.drawn[:, -1].any()
