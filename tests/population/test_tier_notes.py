import re
from dataclasses import replace

import numpy as np
import pytest

import vaxtui
from tests.support import small, town
from vaxtui.errors import InputError
from vaxtui.population.groups import members
from vaxtui.population.network import Labels, from_edges
from vaxtui.population.tier_notes import tier_notes
from vaxtui.scenario.scenario import Scenario
from vaxtui.scenario.toml import apply_options


def aged(*names, roles=()):
    people = np.arange(len(names))
    network = from_edges(people[1:], people[:-1], np.zeros(len(names), bool))
    return replace(network, ages=Labels(names, people), labels=Labels(roles, people) if roles else None)


EVERY_AGE = aged(*map(str, range(100)))


def notes(priority, network=EVERY_AGE):
    return " ".join(tier_notes(Scenario().with_settings({"campaign.priority": priority}), network))


@pytest.mark.parametrize(
    ("priority", "meant"),
    [([80, 70, 60, 50], ("80+", "70-79", "60-69", "50-59")), (["80+", [65, "young"]], ("80+", ("65-79", "young")))],
)
def test_plain_numbers_get_the_list_that_was_probably_meant(priority, meant):
    (option,) = re.findall(r"Warning: .* aged exactly .*--set '(.+)'", notes(priority))
    assert apply_options(Scenario(), [option]).campaign.priority == meant


def test_numbers_that_are_meant_as_they_stand_get_no_warning():
    assert notes([12, 11, 10]) == notes(["80+", "60-79"]) == ""
    assert notes([3, 1], aged("20", "30", "40", roles=("1", "2", "3"))) == ""


@pytest.mark.parametrize(("tier", "youngest"), [("over 80", 80), ("Over 80 years", 80), (">64", 65)])
def test_an_open_band_in_words_is_read_with_a_note(tier, youngest):
    assert members(EVERY_AGE, (), tier, "campaign.priority").argmax() == youngest
    assert notes([tier]) == f'"{tier}" is read as {youngest}+.'


def test_a_tier_may_name_the_last_band_as_the_data_does():
    assert members(aged("0-64", "65+"), (), ">65", "campaign.priority").tolist() == [False, True]


def test_an_unknown_tier_lists_the_groups():
    with pytest.raises(InputError, match=r'"seniors" fits nobody. The network has "0-9", "10-19", .*"80\+", "young"'):
        members(EVERY_AGE, (), "seniors", "campaign.priority")
    declared = Scenario().with_settings({"groups.0-17": {}, "groups.18+": {}}).groups
    with pytest.raises(InputError, match=r'The network has "0-17", "18\+", "young", "elderly"'):
        members(EVERY_AGE, declared, "seniors", "campaign.priority")


def test_the_warning_stands_beside_a_result():
    scenario = small(campaign__priority=[80, 70], replicates=2)
    assert '"80+", "70-79"' in " ".join(vaxtui.simulate(scenario, network=town(scenario)).notes)
