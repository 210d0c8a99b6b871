"""The study of Bubar et al. (Science 2021), and the presets of real diseases."""

import pytest

import vaxtui
from benchmarks.literature import by_equations, on_the_network, their_study

LISTS = [("0-19",), ("20-49",), ("20+",), ("60+",), ("everybody",)]
# Deaths cut, in percent, from a separate solution of their equations, with doses for 10% and a reciprocal matrix.
CUTS = {1.15: [22, 55, 49, 43, 45], 1.5: [13, 25, 29, 40, 25], 2.6: [5, 5, 13, 30, 11]}
WINNERS = {1.15: ("20-49",), 1.5: ("60+",), 2.6: ("60+",)}


@pytest.mark.parametrize(("model", "points"), [(on_the_network, 4), (by_equations, 1)])
def test_their_winners_and_cuts_on_their_data(real_populations, model, points):
    rows = model(their_study(real_populations, 10_000, 400))
    assert {r0: row.winner for r0, row in rows.items()} == WINNERS
    for r0, cuts in CUTS.items():
        assert [rows[r0].cuts[each] for each in LISTS] == pytest.approx(cuts, abs=points)


@pytest.mark.parametrize("name", ["covid", "flu", "bubar"])
def test_a_preset_runs_in_a_young_country_with_every_setting_in_use(name):
    scenario = vaxtui.load_preset(name).with_settings({"network.country": "Niger", "network.people": 3000})
    found = vaxtui.grid(scenario.with_settings({"replicates": 4}))
    assert all(
        cell.outcome.r0 == pytest.approx(cell.settings.get("disease.r0", scenario.disease.r0), rel=0.002)
        for cell in found.cells
    )
    assert not [note for note in found.notes if "changes nothing" in note]
