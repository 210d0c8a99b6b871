"""A replay is one of the epidemics that `simulate` runs, in full."""

import csv
import json

import numpy as np
import pytest

import vaxtui
from tests.engine.test_against_plain_model import FEATURES, REAL_FEATURES, TINY
from tests.plain_model import plain_history
from tests.support import small
from vaxtui.base.chance import Stream, stream_key
from vaxtui.cli.main import run_command
from vaxtui.vaccination.supply import make_supply, quotas_of

CASES = [{}, FEATURES["all at once"], REAL_FEATURES["no screening, waning"], {"disease__initial_cases": 0}]
DOUBT = {"draws": 8, "network__unseen": 0.2, "uncertain": {"disease.duration": [5, 9], "campaign.supply": [0.1, 0.5]}}
PLAIN_STATES = {"S": "susceptible", "E": "latent", "I": "infectious", "R": "recovered", "V": "dead"}


@pytest.mark.parametrize("settings", CASES)
def test_everybodys_state_on_every_day_is_the_plain_models(settings):
    scenario = small(**TINY | {"campaign__delivery": "daily", "disease__young__lethality": 0.3} | settings)
    network, found = vaxtui.build_network(scenario), vaxtui.replay(scenario, epidemic=5)
    quotas = quotas_of(scenario.campaign, make_supply(scenario, network.people))
    for history, doses in ((found.campaign, quotas), (found.no_vaccine, 0 * quotas)):
        plain = plain_history(scenario, network, stream_key(scenario.seed, Stream.REPORTING), 4, doses)
        is_dose = history.event == found.events.index("dosed")
        for day, states in enumerate(plain.states):
            dosed = set(history.person[is_dose & (history.day <= day)].tolist())
            expected = ["vaccinated" if s == "S" and p in dosed else PLAIN_STATES[s[0]] for p, s in enumerate(states)]
            assert [found.states[state] for state in history.states_on(day)] == expected
            assert history.counts[day].tolist() == [expected.count(state) for state in found.states]


@pytest.mark.parametrize("settings", [{}, CASES[2] | {"campaign__mode": "acquaintance"}, DOUBT])
def test_the_replays_add_up_to_the_simulation(settings):
    scenario = small(replicates=11, **settings)
    outcome, replays = vaxtui.simulate(scenario).outcome, [vaxtui.replay(scenario, epidemic=n) for n in range(1, 12)]

    def mean(strategy, event):
        return np.mean([getattr(replay, strategy).so_far(event) for replay in replays], axis=0)

    assert mean("campaign", "died") == pytest.approx(outcome.curve)
    assert mean("campaign", "infected") == pytest.approx(outcome.new_cases.mean.cumsum())
    assert mean("no_vaccine", "infected") == pytest.approx(outcome.new_cases_without_vaccine.cumsum())
    assert mean("no_vaccine", "died")[-1] == pytest.approx(outcome.victims.mean + outcome.averted.mean)
    assert mean("campaign", "dosed")[-1] == pytest.approx(outcome.doses.young + outcome.doses.elderly)


def test_the_default_is_a_middling_epidemic_of_those_that_take_off():
    scenario = small(replicates=40, disease__initial_cases=1)
    sizes = np.array([vaxtui.replay(scenario, epidemic=n + 1).no_vaccine.so_far("infected")[-1] for n in range(40)])
    found, took_off = vaxtui.replay(scenario), sizes[sizes >= 3]
    assert len(took_off) < 40 and f"{len(took_off)} of 40 did" in found.choice
    assert np.quantile(took_off, 0.25) <= sizes[found.epidemic - 1] <= np.quantile(took_off, 0.75)
    assert "typical" in vaxtui.replay(small(replicates=16, **DOUBT)).choice
    assert "None of the 100 tried" in vaxtui.replay(small(disease__young__r0=0, disease__elderly__r0=0)).choice


@pytest.mark.parametrize("epidemic", [0, 121, 1.5])
def test_an_epidemic_that_simulate_never_runs_is_refused(epidemic):
    with pytest.raises(vaxtui.InputError, match="from 1 to replicates"):
        vaxtui.replay(small(), epidemic=epidemic)


def test_the_command_exports_what_it_prints(tmp_path, capsys):
    file = tmp_path / "replay.csv"
    assert run_command(["replay", "care-home", "--json", "--export", str(file)]) == 0
    printed, rows = json.loads(capsys.readouterr().out), list(csv.DictReader(file.read_text().splitlines()))
    deaths = [row for row in rows if (row["strategy"], row["event"]) == ("no vaccine", "died")]
    assert len(deaths) == printed["no_vaccine"]["counts"][-1][printed["states"].index("dead")] > 0
    assert run_command(["replay", "care-home", "--export", str(file)]) == 2
