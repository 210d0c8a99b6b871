"""Fed the same draws, the engine equals the plain model exactly, day by day."""

import math
from collections import Counter
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from tests.plain_model import plain_history
from tests.support import small, town
from vaxtui import build_network
from vaxtui.base.events import (
    DOSES,
    INFECTIONS,
    INFECTIONS_WHILE,
    LATE_SECOND_DOSES,
    ONSETS,
    OWED,
    PROTECTIONS,
    REMOVALS,
    REMOVALS_WHILE,
    SECOND_DOSES,
    UNUSED,
    VICTIMS,
)
from vaxtui.engine.batch import make_batches
from vaxtui.engine.beds import BedDetail
from vaxtui.engine.dosing import PLENTY
from vaxtui.engine.model import make_model
from vaxtui.engine.strategies import Strategies
from vaxtui.engine.workspace import workspace
from vaxtui.errors import SettingError
from vaxtui.vaccination.queues import make_calls
from vaxtui.vaccination.supply import make_supply, split

KEY = np.uint64(2020)
DAILY = (
    INFECTIONS,
    ONSETS,
    VICTIMS,
    REMOVALS,
    *REMOVALS_WHILE,
    *INFECTIONS_WHILE,
    DOSES,
    SECOND_DOSES,
    LATE_SECOND_DOSES,
)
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
PERIODS = {"disease__latent": 3, "disease__latent_stages": 2, "disease__infectious_stages": 3}
BANDS = {
    "groups": {
        "0-19": {"susceptibility": 0.4, "lethality": 0.05, "uptake": 0.5},
        "50-74": {"immune": 0.3, "efficacy": 0.5, "death_efficacy": 0.5},
        "80+": {"lethality": 0.9, "susceptibility": 2},
    }
}
UNSCREENED = {"campaign__screening": False, "campaign__supply": 0.9}
# These run on a network with weights, ages and roles.
REAL_FEATURES = {
    "weights": {},
    "latent": {"disease__latent": 2.5},
    "stages": PERIODS,
    "infectious stages alone": {"disease__infectious_stages": 6},
    "a real R0": {"disease__r0": 1.8, **BANDS},
    "a start among the old": {"disease__start_in": "70+", "campaign__start": 4, "campaign__pace": 0.03},
    "no screening": {**UNSCREENED, "disease__latent": 2, "disease__young__immune": 0.2},
    "no screening, waning": {**UNSCREENED, **WANING, **PERIODS, **PARTIAL, "vaccine__delay": 2},
    "roles": {"groups": {"NUR": {"immunity_loss": 0.3, "efficacy": 0.3}}, "disease__start_in": "MED"},
    "all at once, leaky": {**PERIODS, **BANDS, **PARTIAL, **UNSCREENED, "vaccine__kind": "leaky", "vaccine__delay": 1},
}
LEAKY = {**PARTIAL, "vaccine__kind": "leaky"}
CHANGES = {
    "changes": {
        "lockdown": {"from": 4, "until": 9, "factor": 0.3},
        "closed": {"from": 7, "until": 7, "factor": 0},
        "variant": {"from": 9, "factor": 2.5},
    }
}
HOSPITAL = {"disease__young__admission": 0.3, "disease__elderly__admission": 0.6, "hospital": {"delay": 4, "stay": 3}}
TIME_FEATURES = {
    "changes": CHANGES,
    "changes, leaky": {**CHANGES, **LEAKY},
    "changes by date": {
        "date": "2020-03-01",
        "changes__lull": {"from": "2020-02-01", "until": "2020-03-09", "factor": 0.5},
    },
    "the season, with a real R0": {"disease__season": 0.9, "disease__season_peak": 100, "disease__r0": 1.8, **BANDS},
    "certain infection": {"disease__young__r0": 6, "disease__elderly__r0": 0, **CHANGES, **LEAKY},
    "imports alone": {"disease__imports": 0.4, "disease__initial_cases": 0},
    "imports, leaky and waning": {"disease__imports": 5, **LEAKY, **WANING, **CHANGES},
    "imports for everybody": {"disease__imports": 70, "disease__start_in": "everybody", **LEAKY},
    "severity": {"disease__severity": 1.5, **HOSPITAL},
    "hospitals": {**HOSPITAL, **PARTIAL, **PERIODS, "groups__80+__admission": 1},
    "hospitals at once, for a day": {**HOSPITAL, **WANING, "hospital": {"delay": 0, "stay": 1}},
}
LISTS = (["80+", "NUR", ["20-29", "30-49"]], ["elderly", "0-19"], ["MED", "everybody"])


def lanes_for(scenario, network, lanes):
    """Each lane's scenario: all the orders, one ranking over everybody, and lists where there are ages and roles."""

    def campaign(lane):
        priority = LISTS[lane % 3] if network.ages and lane % 5 in (1, 2) else []
        orders = {"mode": MODES[lane % 4], "elderly_mode": MODES[2 * (lane % 3 > 0)]}
        return {"psi": "auto" if lane % 7 == 3 else 0.5, "priority": priority, **orders}

    return [scenario.with_settings({"campaign": campaign(lane)}) for lane in range(lanes)]


def strategies_for(scenarios, network):
    """With random schedules. Every third lane's doses stop early, so that the others walk on without it."""
    rng, days = np.random.default_rng(0), scenarios[0].disease.days
    schedules = rng.random((len(scenarios), days)) ** rng.choice([0.1, 1, 10], (len(scenarios), 1))
    schedules[[not each.campaign.is_split for each in scenarios]] = 0
    quotas = split(make_supply(scenarios[0], network.people).by_day, schedules)
    quotas[2::3, days // 2 + 1 :] = 0
    return Strategies(quotas, [make_calls(each, network) for each in scenarios])


def run_engine(scenario, network, strategies, epidemics, to_the_end=False):
    """The batch, what it counted, and each event by epidemic, day, cohort and lane."""
    with patch("vaxtui.engine.batch.WIDE_COST", (1, 1)):  # So that 65 strategies take the wide kernel.
        (batch,) = make_batches(make_model(scenario, network), strategies)
    cohorts = np.eye(len(batch.model.cohorts), dtype=int)
    columns = [{event: cohort} for event in (*DAILY, *PROTECTIONS) for cohort in cohorts]
    beds = BedDetail.DRAWN if scenario.has_hospital else BedDetail.NONE
    counted = batch.run(network, KEY, epidemics, [*DAILY, UNUSED, OWED], columns, to_the_end, beds=beds)
    by_event = np.split(np.diff(counted.diary, axis=1, prepend=0), len(DAILY + PROTECTIONS), axis=2)
    return batch, counted, dict(zip(DAILY + PROTECTIONS, by_event, strict=True))


def solved_hazard(scenario, model):
    beta, susceptibility = model.infectivity.beta[0], model.cohorts.values(scenario, "susceptibility")[0]
    return None if scenario.disease.r0 is None else -math.log1p(-beta) / susceptibility


def assert_equal_beds(scenario, plain, peak, peak_in_the_end, expected, drawn):
    hospital, last_day, end = scenario.hospital, scenario.disease.days, len(plain.states)
    assert drawn.tolist() == plain.drawn_beds(last_day, len(drawn))
    assert expected == pytest.approx(plain.expected_beds(hospital, last_day, len(expected)), rel=1e-9, abs=1e-12)
    assert peak == expected.max() == pytest.approx(max(plain.expected_beds(hospital, last_day, last_day + 200)))
    assert peak_in_the_end == pytest.approx(max(plain.expected_beds(hospital, end, end + 200)))


def assert_equal_protection(plain, changes, cohort):
    """`changes` are by state of protection, day and cohort."""
    found = np.cumsum(changes, axis=1)
    assert {tuple(place): found[tuple(place)] for place in np.argwhere(found).tolist()} == Counter(
        (protection.number, day, cohort[person])
        for day in range(found.shape[1])
        for person, protection in plain.protections[day].items()
    )


def assert_equal(scenario, lanes, checked, epidemics=range(2), network=None, lanes_for=lanes_for):
    network = network or build_network(scenario)
    scenarios, has_end = lanes_for(scenario, network, lanes), not make_model(scenario, network).rules.wanes
    strategies = strategies_for(scenarios, network)
    batch, counted, daily = run_engine(scenario, network, strategies, epidemics, has_end)
    hazard, cohort = solved_hazard(scenario, batch.model), batch.model.cohorts.of_person.tolist()
    for index, replicate in enumerate(epidemics):
        for lane in checked:
            plain = plain_history(scenarios[lane], network, KEY, replicate, strategies.quotas[lane], hazard, has_end)
            found = {
                (event, int(day), int(group)): daily[event][index, day, group, lane]
                for event in DAILY
                for day, group in np.argwhere(daily[event][index, ..., lane])
            }
            days = scenario.disease.days
            assert found == Counter((e, day, cohort[p]) for e, day, p in plain.events if day <= days and e in DAILY)
            in_the_end = Counter(event for event, _, _ in plain.events)
            assert all(counted.in_the_end[event][index, :, lane].sum() == in_the_end[event] for event in DAILY)
            assert counted.by_last_day[UNUSED][index, 0, lane] == plain.unused
            assert counted.by_last_day[OWED][index, :, lane].sum() == in_the_end[OWED]
            dosed = Counter(person for event, _, person in plain.events if event == DOSES)
            dosed.subtract(person for event, _, person in plain.events if event == SECOND_DOSES)
            assert set(dosed.values()) <= {1}
            if scenario.has_course:
                assert_equal_protection(plain, [daily[event][index, ..., lane] for event in PROTECTIONS], cohort)
            if counted.beds:
                assert_equal_beds(scenario, plain, *(each[index, ..., lane] for each in counted.beds))
    given = daily[DOSES].sum(axis=(1, 2))
    assert (given + counted.by_last_day[UNUSED][:, 0] == strategies.quotas.sum(axis=(1, 2))).all()
    assert (given <= scenario.vaccine.doses * network.people).all()
    return daily


@pytest.mark.parametrize("contact", ["one", "all"])
@pytest.mark.parametrize("feature", FEATURES)
@pytest.mark.parametrize("lanes", [1, 64, 65])
def test_equal_day_by_day(contact, feature, lanes):
    settings = TINY | {"campaign__delivery": "daily", "campaign__supply": 0.4, "disease__young__lethality": 0.3}
    scenario = small(**settings | FEATURES[feature], disease__contact=contact)
    counts = assert_equal(scenario, lanes, {0, *range(lanes)[1:4], *range(lanes)[-2:]}, range(3, 6))
    assert counts[INFECTIONS][:, 1:].any()


@pytest.mark.parametrize("contact", ["one", "all"])
@pytest.mark.parametrize("feature", REAL_FEATURES)
@pytest.mark.parametrize("lanes", [12, 65])
def test_equal_with_periods_weights_groups_and_lists(contact, feature, lanes):
    settings = TINY | {"campaign__delivery": "daily", "campaign__supply": 0.4, "disease__young__lethality": 0.3}
    scenario = small(**settings | REAL_FEATURES[feature], disease__contact=contact)
    checked = range(12) if lanes == 12 else [2, 61, 62, 64]
    counts = assert_equal(scenario, lanes, checked, range(lanes, lanes + 2), town(scenario))
    assert counts[INFECTIONS][:, 1:].any()


@pytest.mark.parametrize("contact", ["one", "all"])
@pytest.mark.parametrize("feature", TIME_FEATURES)
@pytest.mark.parametrize(("lanes", "weighted"), [(7, True), (65, False)])
def test_equal_with_levels_imports_and_hospitals(contact, feature, lanes, weighted):
    settings = TINY | {"campaign__delivery": "daily", "campaign__supply": 0.4, "disease__young__lethality": 0.3}
    scenario = small(**settings | TIME_FEATURES[feature], disease__contact=contact)
    counts = assert_equal(scenario, lanes, [0, 2, 3, lanes - 1], range(lanes, lanes + 2), town(scenario, weighted))
    assert counts[INFECTIONS][:, 1:].any()


def test_equal_when_more_are_hit_in_a_day_than_there_are_people():
    dense = {"network__young": {"people": 60, "degree": 50}, "disease__young__r0": 5, "disease__initial_cases": 12}
    assert_equal(small(**dense, disease__contact="all", campaign__supply=0.1), 4, range(4))


@pytest.mark.parametrize("contact", ["one", "all"])
def test_equal_in_far_lanes_and_on_a_larger_network(contact):
    scenario = small(
        campaign__delivery="daily", campaign__supply=0.5, disease__contact=contact, network__young__degree=20
    )
    assert_equal(scenario, 1024, [0, 511, 512, 1023], range(1))


@pytest.mark.parametrize("lanes", [1, 64])
@pytest.mark.parametrize("screening", [True, False])
def test_equal_with_long_runs_of_doses_and_a_full_bench(lanes, screening):
    campaign = {"delivery": "daily", "supply": 0.9, "pace": 0.15, "screening": screening}
    scenario = small(**PARTIAL, campaign=campaign, vaccine__delay=5, disease__contact="all", disease__days=12)
    network = town(scenario)
    doses = assert_equal(scenario, lanes, {0, lanes // 2, lanes - 1}, range(2), network)[DOSES]
    assert doses.sum(axis=2).max() >= 2**PLENTY
    batch, *_ = run_engine(scenario, network, strategies_for(lanes_for(scenario, network, lanes), network), range(1))
    _, clinic, _ = workspace(network, batch.model.rules, batch.campaigns)
    assert lanes == 1 or clinic.waits.timers.ends.view(np.uint8).any()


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


real_settings = st.fixed_dictionaries(
    {
        "disease__latent": st.sampled_from([0, 2, 3.5]),
        "disease__latent_stages": st.integers(1, 2),
        "disease__infectious_stages": st.sampled_from([1, 2, 6]),
        "disease__start_in": st.sampled_from(["young", "everybody", "NUR", "30+"]),
        "campaign__screening": st.booleans(),
        "campaign__start": st.sampled_from([0, 3]),
        "campaign__pace": st.sampled_from([None, 0.1]),
        "groups": st.dictionaries(
            st.sampled_from(["0-19", "40-69", "80+"]),
            st.dictionaries(st.sampled_from(["susceptibility", "lethality", "immune", "efficacy", "uptake"]), shares),
        ),
    }
)


days = st.integers(-5, 40)
time_settings = st.fixed_dictionaries(
    {
        "changes": st.dictionaries(
            st.sampled_from("abc"),
            st.builds(
                lambda first, length, factor: {"from": first, "until": length and first + length - 1, "factor": factor},
                days,
                st.none() | st.integers(1, 20),
                st.sampled_from([0, 0.01, 0.5, 1, 1.3, 40]),
            ),
        ),
        "disease__season": shares,
        "disease__season_peak": st.integers(-200, 200),
        "disease__imports": st.sampled_from([0, 0.2, 2]),
        "disease__severity": st.sampled_from([0.5, 1]),
        "disease__young__admission": shares,
        "disease__elderly__admission": shares,
        "hospital": st.fixed_dictionaries({"delay": st.floats(0, 12), "stay": st.floats(1, 20)}),
    }
)


@given(settings)
def test_equal_on_random_scenarios_and_every_dose_is_accounted_for(changes):
    assert_equal(small(**changes), 8, [0, 3, 5], range(1))


@given(settings, real_settings, st.booleans(), st.booleans())
def test_equal_on_random_real_scenarios(changes, real_changes, weighted, wanes):
    assert_equal_in_a_town(small(**changes | real_changes), weighted, wanes)


@given(settings, real_settings, time_settings, st.booleans(), st.booleans())
def test_equal_on_random_scenarios_with_levels_imports_and_hospitals(changes, real, timed, weighted, wanes):
    assert_equal_in_a_town(small(**changes | real | timed), weighted, wanes)


def assert_equal_in_a_town(scenario, weighted, wanes):
    if not wanes:
        scenario = scenario.with_settings({"disease.young.immunity_loss": 0, "disease.elderly.immunity_loss": 0})
    network = town(scenario, weighted)
    try:
        make_model(scenario, network)
    except SettingError as error:
        assume(error.key not in ("disease.initial_cases", "disease.start_in"))
    assert_equal(scenario, 8, [1, 2, 5, 6], range(1), network)


@given(settings)
def test_people_are_conserved(changes):
    scenario = small(**changes).with_settings(
        {"disease.young.immunity_loss": 0.1, "vaccine.young.efficacy": 1, "vaccine.delay": 0, "disease.latent": 2}
    )
    network = build_network(scenario)
    batch, _, counts = run_engine(scenario, network, strategies_for(lanes_for(scenario, network, 8), network), range(1))
    states, *_ = workspace(network, batch.model.rules, batch.campaigns)
    planes = (states.susceptible, states.stages, states.infectious, states.recovered)
    alive = sum(np.unpackbits(plane.view(np.uint8), bitorder="little").reshape(-1, 64)[:, :8] for plane in planes)
    assert alive.max() <= 1
    gone = (counts[VICTIMS] + counts[DOSES]).sum(axis=(0, 1, 2))
    assert (alive.sum(axis=0) + gone == network.people).all()


@given(settings, st.integers(1, 35))
def test_strategies_share_their_history_until_their_doses_differ(changes, parting):
    scenario = small(**changes | {"campaign__delivery": "daily"})
    network = build_network(scenario)
    schedules = np.full((2, scenario.disease.days), 0.5)
    schedules[1, parting - 1 :] = 1
    quotas = split(make_supply(scenario, network.people).by_day, schedules)
    *_, counts = run_engine(scenario, network, Strategies(quotas, [make_calls(scenario, network)]), range(5))
    for event in DAILY:
        assert (counts[event][:, :parting, :, 0] == counts[event][:, :parting, :, 1]).all()


def test_stopping_early_changes_no_count():
    scenario = small(campaign__delivery="daily", disease__initial_cases=1, **WANING)
    network = build_network(scenario)
    batch, _, by_day = run_engine(
        scenario, network, strategies_for(lanes_for(scenario, network, 9), network), range(40)
    )
    totals = batch.run(network, KEY, range(40), [VICTIMS, INFECTIONS]).by_last_day
    assert all((totals[event] == by_day[event].sum(axis=1)).all() for event in totals)
