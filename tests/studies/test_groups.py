"""Named groups and priority lists, from the settings to the exports."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import vaxtui
from tests.plain_model import plain_history
from tests.support import network_of, same, small, town
from vaxtui.base.chance import Stream, stream_key
from vaxtui.base.events import DOSES, INFECTIONS, VICTIMS
from vaxtui.cli.main import run_command
from vaxtui.population.network import Labels
from vaxtui.scenario.toml import apply_options, from_toml, to_toml
from vaxtui.vaccination.supply import make_supply, quotas_of

BANDS = {"0-19": {"lethality": 0.1, "years_lost": 70.3}, "50-74": {}, "80+": {"lethality": 0.6}}


def test_the_figures_by_group_the_curve_and_the_peak_are_the_plain_models():
    campaign = {"priority": ["80+", "NUR"], "mode": "random", "delivery": "daily", "pace": 0.02}
    scenario = small(replicates=12, groups=BANDS, campaign=campaign, disease__latent=2)
    network, key = town(scenario), stream_key(1, Stream.REPORTING)
    outcome = vaxtui.simulate(scenario, network=network).outcome
    quotas = quotas_of(scenario.campaign, make_supply(scenario, 200))
    histories = [plain_history(scenario, network, key, number, quotas) for number in range(12)]
    events = np.array([event for history in histories for event in history.events])
    ages = network.ages.codes[events[:, 2]]
    fits = {"0-19": ages < 20, "50-74": (ages >= 50) & (ages < 75), "80+": ages >= 80}
    fits["other"] = ~np.any(list(fits.values()), axis=0)
    assert [group.name for group in outcome.groups] == list(fits) and sum(g.people for g in outcome.groups) == 200
    for group in outcome.groups:
        counted = [(events[fits[group.name], 0] == e).sum() / 12 for e in (VICTIMS, INFECTIONS, DOSES)]
        assert [group.victims.mean, group.infected.mean, group.doses] == pytest.approx(counted)
    years = np.where(ages < 20, 70.3, np.where(ages >= 65, 10, 40))[events[:, 0] == VICTIMS].sum()
    assert outcome.years_lost.mean == pytest.approx(years / 12)
    infection_days = events[events[:, 0] == INFECTIONS, 1]
    assert outcome.new_cases.mean == pytest.approx(np.bincount(infection_days, minlength=31) / 12)
    peaks = [max(sum(state[0] == "I" for state in day) for day in history.states) for history in histories]
    assert outcome.peak.mean == pytest.approx(np.mean(peaks))
    assert outcome.still_going == np.mean([any(s[0] in "EI" for s in history.states[-1]) for history in histories])
    unvaccinated = vaxtui.simulate(scenario.with_settings({"campaign.supply": 0}), network=network).outcome
    assert (outcome.new_cases_without_vaccine == unvaccinated.new_cases.mean).all()
    assert outcome.peak_without_vaccine == unvaccinated.peak


@pytest.mark.parametrize("study", [vaxtui.simulate, vaxtui.optimize])
def test_groups_with_the_same_values_change_no_figure(study):
    values = {"immune": 0.13, "lethality": 0.17, "years_lost": 11.1, "susceptibility": 0.7}
    plain = small(disease={"young": values, "elderly": values, "r0": 1.5}, optimizer__objective="years_lost")
    grouped = plain.with_settings({"groups": {"0-9": values, "10-44": {}, "45-79": values}})
    first, second = (study(each, network=town(plain)).outcome for each in (plain, grouped))
    assert same(replace(first, groups=()), replace(second, groups=()))
    assert len(second.groups) == 4 and len(first.groups) == 3


def test_one_tier_of_everybody_is_one_ranking_and_two_tiers_are_all_or_nothing():
    def victims(**campaign):
        return vaxtui.simulate(small(campaign=campaign | {"supply": 0.3, "delivery": "daily"})).outcome.bands

    assert same(victims(priority=["everybody"], mode="random"), victims(psi="auto", mode="random"))
    assert same(victims(priority=["elderly"]), victims(psi=1, elderly_mode="popular"))


def test_lists_in_the_grid_and_the_plan():
    lists = [["80+", "60-79"], [["0-9", "NUR"]], ["everybody"]]
    scenario = small(groups=BANDS, campaign={"mode": "random", "supply": 0.3})
    scenario = replace(scenario, grid=()).with_settings({"grid.campaign.priority": lists})
    network = town(scenario)
    found = vaxtui.grid(scenario, network=network)
    assert [cell.settings["campaign.priority"] for cell in found.cells] == lists and len(found.contests) == 1
    assert "80+ first, then 60-79" in found.answer
    for cell in found.cells:
        assert same(cell.outcome, vaxtui.simulate(scenario.with_settings(cell.settings), network=network).outcome)
    plan = vaxtui.plan(scenario.with_settings({"campaign.priority": lists[0]}), network=network).plan
    tiers = np.digitize(network.ages.codes[[int(dose.id) for dose in plan]], [60, 80])
    assert (np.diff(tiers) <= 0).all() and (tiers > 0).sum() == (network.ages.codes >= 60).sum() < len(plan)
    assert plan[0].group == "80+"


def test_32_groups_and_an_axis_over_one():
    scenario = small(groups={f"{3 * n}-{3 * n + 2}": {"lethality": n / 40} for n in range(32)})
    scenario = apply_options(replace(scenario, grid=()), ["grid.groups.0-2.lethality=[0, 1]"])
    safe, deadly = (cell.outcome.groups for cell in vaxtui.grid(scenario, network=town(scenario)).cells)
    assert len(safe) == 32 and safe[0].victims.mean == 0 < deadly[0].victims.mean and safe[1:] == deadly[1:]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"groups": {"0-19": {}, "15-30": {}}}, '"0-19" and "15-30" overlap'),
        ({"groups": {"NURSE": {}}}, '"NURSE" fits nobody.*Did you mean NUR'),
        ({"groups": {"NUR": {}, "60+": {}}}, '"NUR" and "60\\+" share'),
        ({"groups": {f"{n}": {} for n in range(65)}}, "the limit is 64"),
        ({"groups.80+.letality": 1}, "Did you mean lethality"),
        ({"groups.80+.uptake": 2}, "groups.80\\+.uptake: must be a number from 0 to 1"),
        ({"campaign.priority": ["doctors"]}, 'campaign.priority: "doctors" fits nobody'),
        ({"disease.start_in": "100+"}, 'disease.start_in: "100\\+" is nobody'),
        ({"disease.start_in": "94+"}, "disease.initial_cases: must be from 0 to"),
        ({"disease.latent": 2, "disease.latent_stages": 3}, "disease.latent: must be at least disease.latent_stages"),
        ({"disease.infectious_stages": 7}, "disease.duration: must be at least disease.infectious_stages"),
    ],
)
def test_bad_groups_and_periods_are_named(changes, words):
    with pytest.raises(vaxtui.InputError, match=words):
        vaxtui.simulate(small().with_settings(changes), network=town(small()))


def test_ages_are_needed_for_a_range_and_must_be_fine_enough():
    with pytest.raises(vaxtui.InputError, match="has no ages"):
        vaxtui.simulate(small(campaign__priority=["60+"]))
    banded = replace(vaxtui.build_network(small()), ages=Labels(("0-64", "65+"), np.arange(200) // 160))
    with pytest.raises(vaxtui.InputError, match='cuts through "65\\+"'):
        vaxtui.simulate(small(campaign__priority=["80+"]), network=banded)


@pytest.mark.parametrize("name", ["80+", "St. John's", "=60", "Ward A-1", "a.lethality", "[b]x"])
def test_a_groups_name_is_kept_as_it_is_in_keys_and_presets(name):
    scenario = apply_options(small(), [f"groups.{name}.uptake=50%", f"grid.groups.{name}.immune=[0, 0.5]"])
    assert (scenario.groups[0].name, scenario[f"groups.{name}.uptake"]) == (name, 0.5)
    assert from_toml(to_toml(scenario), "preset") == scenario
    assert scenario.with_settings({f"groups.{name}": False}).groups == ()


def test_lists_as_people_type_them():
    expected = ("80+", ("NUR", "60-79"), "a, b")
    for typed in ('[80+, [NUR, 60-79], "a, b"]', '["80+", ["NUR", "60-79"], ["a, b"]]'):
        assert apply_options(small(), [f"campaign.priority={typed}"]).campaign.priority == expected
    assert apply_options(small(), ["campaign.priority=80+, 60-79"]).campaign.priority == ("80+", "60-79")
    axes = dict(apply_options(small(), ["grid.campaign.priority=[[60+],[20-49,NUR]]"]).grid)
    assert axes["campaign.priority"] == (("60+",), ("20-49", "NUR"))


def test_a_groups_name_stays_text_in_every_output(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    nasty = "=1+1 [bold]<script>$\\bad$\x1b[31m"
    Path("contacts.csv").write_text("source,target\n" + "".join(f"p{n},p{(n * n + 1) % 20}\n" for n in range(20)))
    Path("people.csv").write_text("id,role\n" + "".join(f"p{n},{nasty if n % 2 else 'elderly'}\n" for n in range(20)))
    network = {"file": "contacts.csv", "people_file": "people.csv", "group": "role"}
    scenario = replace(small(network=network, groups={nasty: {"lethality": 0.5}}, campaign__priority=[nasty]), grid=())
    axes = {"grid.campaign.priority": [[nasty], ["elderly"]], f"grid.groups.{nasty}.uptake": [0.5, 1]}
    vaxtui.save_preset(scenario.with_settings(axes), "own")
    for command in (
        ["simulate", "own"],
        ["plan", "own"],
        ["grid", "own", "--out", "run"],
        ["export", "run", "--out", "out"],
    ):
        assert run_command(command) == 0
    printed = capsys.readouterr().out
    assert "\x1b" not in printed and "[bold]<script>" in printed
    assert "<script>" not in Path("out/report.html").read_text()
    assert pd.read_csv("out/groups.csv")["group"][0] == f"'{nasty}"
    assert json.loads(Path("out/results.json").read_text())["cells"][0]["outcome"]["groups"][0]["name"] == nasty


def test_epidemics_start_where_they_are_told_to(tmp_path):
    still = {"young.r0": 0, "elderly.r0": 0, "initial_cases": 2}
    (tmp_path / "first.txt").write_text("1\n4\n")
    for start_in, expected in (("PAT", [0, 0, 2]), (tmp_path / "first.txt", [0, 2, 0])):
        scenario = small(disease=still | {"start_in": start_in}, campaign__supply=0)
        groups = vaxtui.simulate(scenario, network=town(scenario)).outcome.groups
        assert [group.infected.mean for group in groups] == expected


def test_a_home_with_only_elderly_residents():
    home = network_of([(n, (n + 1) % 9) for n in range(9)], 9, range(9))
    with pytest.raises(vaxtui.InputError, match=r'disease\.start_in.*"everybody"'):
        vaxtui.simulate(small(), network=home)
    assert vaxtui.simulate(small(disease__start_in="everybody"), network=home).outcome.victims_elderly.low > 0
    generated = small(disease__start_in="everybody", network__young__people=0)
    assert vaxtui.optimize(generated).outcome.group_sizes == (0, 40)
