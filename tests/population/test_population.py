"""A generated population has the ages and the mixing that were asked for."""

import json
from dataclasses import replace
from itertools import combinations, permutations

import numpy as np
import pytest
from rich.console import Console

import vaxtui
from vaxtui.cli.main import run_command
from vaxtui.errors import InputError
from vaxtui.population import populate as generator
from vaxtui.population.describe import describe
from vaxtui.population.groups import members, named_groups
from vaxtui.population.network import Labels
from vaxtui.population.populate import populate
from vaxtui.population.population import Population
from vaxtui.scenario.sections import Group, NetworkSettings
from vaxtui.studies.network.mixing import MixingMap
from vaxtui.studies.network.views import age_chart

CONTACTS = np.array([[8, 4, 0.5], [1, 6, 1], [1, 2, 3]])
TOWN = Population((0, 20, 65), CONTACTS, (0, 10, 20, 60, 80), np.array([10.0, 10, 56, 20, 4]))
BANDS = [Group("0-19"), Group("20-64"), Group("65+")]


def town(people=2000, population=TOWN, **settings):
    return populate(population, NetworkSettings(people=people, **settings))


@pytest.mark.parametrize("variation", [0, 1.5])
def test_each_pair_of_bands_has_exactly_its_edges(variation):
    network = town(variation=variation)
    found, sizes = describe(network, BANDS), np.array([400, 1220, 380])
    assert [group.people for group in found.groups] == sizes.tolist()
    reported = sizes[:, None] * CONTACTS
    assert sizes[:, None] * np.array(found.mixing) == pytest.approx((reported + reported.T) / 2)
    assert not any(vars(network.cleaning).values())


def test_people_are_numbered_by_age_and_spread_evenly_in_a_band():
    network = town()
    assert (np.diff(network.ages.codes.astype(int)) >= 0).all()
    assert network.ages.names == (*map(str, range(80)), "80+")
    assert network.ages.sizes.tolist() == [20] * 20 + [28] * 40 + [20] * 20 + [80]
    assert (network.group_sizes[1], town(elderly_from=70).group_sizes[1]) == (380, 280)


def test_no_range_of_ages_cuts_the_open_band():
    assert members(town(), (), "80+", "key").sum() == 80
    with pytest.raises(InputError, match=r'"90\+" cuts through "80\+"'):
        members(town(), (), "90+", "key")
    with pytest.raises(InputError, match="elderly_from: must be 80 or less"):
        town(elderly_from=85)


def test_a_matrix_may_divide_the_open_band():
    network = town(population=replace(TOWN, age_bands=(0, 20, 55), counts=np.array([1.0, 2, 1])), elderly_from=55)
    assert network.ages.names[-1] == "55+"
    assert named_groups(network).names[-2:] == ("40-49", "50+")
    # They thin out from 55 to 100, so 35 × 36 in 45 × 46 of them are in the matrix's last band.
    oldest = round(500 * 35 * 36 / (45 * 46))
    assert (network.edge_ends()[0] >= 2000 - oldest).sum() == oldest * CONTACTS[2, 2] / 2


@pytest.mark.parametrize("variation", [0, 0.5, 1])
def test_contacts_vary_as_a_poisson_count_with_gamma_activity(variation):
    degrees = town(40_000, Population((0,), np.array([[10.0]]), (0, 65), np.ones(2)), variation=variation).degrees
    assert degrees.var() == pytest.approx(10 + 100 * variation**2, rel=0.05)


@pytest.mark.parametrize("draw", [generator._distinct_pairs, generator._raced_pairs])
def test_both_ways_of_drawing_give_the_odds_of_drawing_without_repeats(draw):
    tickets, tries = np.array([1, 2, 3, 8]), 3000
    band = generator._Band(0, tickets, np.cumsum(tickets, dtype=np.uint64))
    odds = {4 * a + b: tickets[a] * tickets[b] for a, b in combinations(range(4), 2)}
    total, expected = sum(odds.values()), np.zeros(16)
    for first, second in permutations(odds, 2):
        expected[[first, second]] += odds[first] / total * odds[second] / (total - odds[first])
    found = np.bincount(np.concatenate([draw(band, band, 2, key) for key in range(tries)]), minlength=16)
    assert found / tries == pytest.approx(expected, abs=0.03)


def test_a_seed_gives_one_network():
    assert town().checksum[:12] == "9d371fb29172"
    assert town(variation=1).checksum[:12] == "dce35ce90b95"
    assert town(seed=2).checksum != town().checksum


def test_too_few_people_for_the_contacts():
    assert "had nobody to be with" in town(30).notes[0]
    with pytest.raises(InputError, match=r"network\.people: 8 people are too few"):
        town(8)
    assert town(100, replace(TOWN, counts=np.array([10.0, 10, 56, 20, 0.1]))).notes[-1].endswith("older than 79.")


def test_the_chart_of_ages_accounts_for_everybody():
    (bars,) = age_chart(describe(town())).series
    assert (bars.y[::5].sum(), bars.y[22], bars.label) == (1920, 140, "people, and 80 of 80+")


@pytest.mark.parametrize("count", [2, 9, 20, 64])
@pytest.mark.parametrize("width", [39, 160])
def test_the_heat_map_fits_and_keeps_names_as_text(count, width):
    names = tuple(f"[b]\x1b{at}" for at in range(count))
    found = describe(replace(town(), labels=Labels(names, np.arange(2000) % count)))
    console = Console(width=width, color_system=None)
    with console.capture() as captured:
        console.print(MixingMap(found))
    if (count, width) == (64, 39):
        assert "No room for 64 groups" in captured.get()
    else:
        rows = captured.get().splitlines()
        assert len(rows) == count + 2
        assert all(f"[b]\\x1b{at}" in row for at, row in enumerate(rows[1:-1]))


def test_the_command_gives_the_scenarios_groups(capsys):
    settings = ["network.country=KEN", "network.people=3000", "groups.65+.lethality=0.1"]
    options = [part for setting in settings for part in ("--set", setting)]
    assert run_command(["network", "--json", *options]) == 0
    found = json.loads(capsys.readouterr().out)
    assert found["groups"] == [{"name": "65+", "people": found["elderly"]}, {"name": "other", "people": found["young"]}]
    assert found["mixing"][0] == pytest.approx([found["elderly_degree"], found["cross_degree"]])
    assert sum(age["people"] for age in found["ages"]) == 3000
    assert run_command(["network", *options]) == 0
    assert "People by age" in capsys.readouterr().out
    assert [group.name for group in vaxtui.describe_network(vaxtui.Scenario()).groups] == ["young", "elderly"]
