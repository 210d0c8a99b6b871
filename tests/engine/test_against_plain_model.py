"""Fed the same draws, the engine equals the plain model exactly, day by day."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import vaxtui
from tests.plain_model import PlainEpidemic
from tests.support import small
from vaxtui.engine import layout
from vaxtui.engine.batch import Strategies, make_batches, workspace
from vaxtui.engine.rules import make_rules
from vaxtui.strategy.doses import make_supply, split
from vaxtui.strategy.queues import make_queues

KEY = np.uint64(2020)
DAILY = (layout.INFECTIONS, layout.VICTIMS, layout.REMOVALS, layout.PROTECTED_REMOVALS, layout.DOSES)
MODES = ("popular", "connected", "random", "acquaintance")
TINY = {"network__young__people": 50, "network__elderly__people": 20, "disease__days": 22}
WANING = {"disease__young__immunity_loss": 0.2, "disease__elderly__immunity_loss": 0.3}
PARTIAL = {
    "vaccine__young": {"efficacy": 0.6, "death_efficacy": 0.3},
    "vaccine__elderly": {"efficacy": 0.4, "death_efficacy": 0.7},
}
FEATURES = {
    "perfect": {},
    "one-shot": {"campaign__delivery": "one-shot"},
    "batches": {"campaign__delivery": [[0, 7], [5, 30], [9, 3]]},
    "immunity loss": WANING,
    "a group runs out": {"campaign__supply": 0.7},
    "everybody runs out": {"campaign__supply": 1, **WANING},
    "all-or-nothing": PARTIAL,
    "leaky": {**PARTIAL, "vaccine__kind": "leaky"},
    "leaky for one group": {"vaccine__elderly__efficacy": 0.5, "vaccine__kind": "leaky"},
    "uptake": {"vaccine__young__uptake": 0.5, "vaccine__elderly__uptake": 0.8},
    "delay": {"vaccine__delay": 4},
    "immune": {"disease__young__immune": 0.3, "disease__elderly__immune": 0.5},
    "all at once": {
        **PARTIAL,
        **WANING,
        "vaccine__delay": 3,
        "vaccine__young__uptake": 0.7,
        "disease__young__immune": 0.2,
    },
    "a slow disease": {"disease__duration": 18, "disease__days": 60, "campaign__delivery": "one-shot"},
}


def strategies_for(scenario, network, lanes, seed=0):
    """Random schedules and orders; one in seven follows one ranking over everybody."""
    rng = np.random.default_rng(seed)
    schedules = rng.random((lanes, scenario.disease.days)) ** rng.choice([0.1, 1, 10], (lanes, 1))
    is_auto = np.arange(lanes) % 7 == 3
    schedules[is_auto] = 0
    campaigns = [
        {"psi": "auto" if is_auto[lane] else 0.5, "mode": MODES[lane % 4], "elderly_mode": MODES[2 * (lane % 3 > 0)]}
        for lane in range(lanes)
    ]
    queues = [make_queues(scenario.with_settings({"campaign": campaign}), network) for campaign in campaigns]
    return Strategies(split(make_supply(scenario, network.people).by_day, schedules), queues)


def run_engine(scenario, network, strategies, epidemics):
    (batch,) = make_batches(network.people, make_rules(scenario, network), strategies)
    return batch, batch.run(network, KEY, epidemics, [layout.UNUSED], DAILY)


def assert_equal(scenario, lanes, checked, epidemics=range(2)):
    network = vaxtui.build_network(scenario)
    strategies = strategies_for(scenario, network, lanes)
    _, counts = run_engine(scenario, network, strategies, epidemics)
    for index, replicate in enumerate(epidemics):
        for lane in checked:
            plain = PlainEpidemic(scenario, network, KEY, replicate).run(
                strategies.quotas[lane], strategies.queues[lane]
            )
            found = {
                (event, int(day), int(group)): counts[event][index, day, group, lane]
                for event in DAILY
                for day, group in np.argwhere(counts[event][index, ..., lane])
            }
            assert found == dict(plain.events)
            assert counts[layout.UNUSED][index, 0, lane] == plain.unused
            assert len({person for _, person in plain.doses}) == len(plain.doses)
    return counts


@pytest.mark.parametrize("contact", ["one", "all"])
@pytest.mark.parametrize("feature", FEATURES)
@pytest.mark.parametrize("lanes", [1, 64, 65])
def test_equal_day_by_day(contact, feature, lanes):
    settings = TINY | {"campaign__delivery": "daily", "campaign__supply": 0.4, "disease__young__lethality": 0.3}
    scenario = small(**settings | FEATURES[feature], disease__contact=contact)
    counts = assert_equal(scenario, lanes, {0, *range(lanes)[1:4], *range(lanes)[-2:]}, range(3, 6))
    assert counts[layout.INFECTIONS][:, 1:].any()


@pytest.mark.parametrize("contact", ["one", "all"])
def test_equal_in_far_lanes_and_on_a_larger_network(contact):
    scenario = small(
        campaign__delivery="daily", campaign__supply=0.5, disease__contact=contact, network__young__degree=20
    )
    assert_equal(scenario, 1024, [0, 511, 512, 1023], range(1))


shares = st.sampled_from([0, 0.3, 0.8, 1])
settings = st.fixed_dictionaries(
    {
        "network__seed": st.integers(0, 99),
        "network__young": st.fixed_dictionaries({"people": st.integers(8, 70), "degree": st.floats(0, 6)}),
        "network__elderly": st.fixed_dictionaries({"people": st.sampled_from([0, 5, 30]), "degree": st.floats(0, 4)}),
        "disease__contact": st.sampled_from(["one", "all"]),
        "disease__days": st.integers(1, 35),
        "disease__initial_cases": st.integers(0, 5),
        "disease__young": st.fixed_dictionaries({"r0": st.floats(0, 6), "lethality": shares, "immunity_loss": shares}),
        "disease__elderly": st.fixed_dictionaries({"immune": shares, "immunity_loss": shares}),
        "vaccine__kind": st.sampled_from(["leaky", "all-or-nothing"]),
        "vaccine__delay": st.sampled_from([0, 0, 1, 2, 7, 8, 40]),
        "vaccine__young": st.fixed_dictionaries({"efficacy": shares, "death_efficacy": shares, "uptake": shares}),
        "campaign__supply": shares,
        "campaign__delivery": st.sampled_from(["daily", "one-shot"]),
    }
)


@given(settings)
def test_equal_on_random_scenarios_and_every_dose_is_accounted_for(changes):
    scenario = small(**changes)
    counts = assert_equal(scenario, 8, [0, 3, 5], range(1))
    people = scenario.network.young.people + scenario.network.elderly.people
    accounted = counts[layout.DOSES].sum(axis=(1, 2)) + counts[layout.UNUSED][:, 0]
    assert (accounted == int(scenario.campaign.supply * people + 0.5 + 1e-7)).all()
    assert (counts[layout.DOSES].sum(axis=(1, 2)) <= people).all()


@given(settings)
def test_people_are_conserved(changes):
    scenario = small(**changes).with_settings(
        {"disease.young.immunity_loss": 0.1, "vaccine.young.efficacy": 1, "vaccine.delay": 0}
    )
    network = vaxtui.build_network(scenario)
    batch, counts = run_engine(scenario, network, strategies_for(scenario, network, 8), range(1))
    states, _ = workspace(network, batch)
    planes = (states.susceptible, states.infected, states.recovered)
    alive = sum(np.unpackbits(plane.view(np.uint8), bitorder="little").reshape(-1, 64)[:, :8] for plane in planes)
    assert alive.max() <= 1
    gone = (counts[layout.VICTIMS] + counts[layout.DOSES]).sum(axis=(0, 1, 2))
    assert (alive.sum(axis=0) + gone == network.people).all()


@given(settings, st.integers(1, 35))
def test_strategies_share_their_history_until_their_doses_differ(changes, parting):
    scenario = small(**changes | {"campaign__delivery": "daily"})
    network = vaxtui.build_network(scenario)
    schedules = np.full((2, scenario.disease.days), 0.5)
    schedules[1, parting - 1 :] = 1
    quotas = split(make_supply(scenario, network.people).by_day, schedules)
    _, counts = run_engine(scenario, network, Strategies(quotas, [make_queues(scenario, network)]), range(5))
    for event in DAILY:
        assert (counts[event][:, :parting, :, 0] == counts[event][:, :parting, :, 1]).all()


def test_stopping_early_changes_no_count():
    scenario = small(campaign__delivery="daily", disease__initial_cases=1, **WANING)
    network = vaxtui.build_network(scenario)
    batch, by_day = run_engine(scenario, network, strategies_for(scenario, network, 9), range(40))
    totals = batch.run(network, KEY, range(40), [layout.VICTIMS, layout.INFECTIONS])
    assert all((totals[event] == by_day[event].sum(axis=1)).all() for event in totals)
