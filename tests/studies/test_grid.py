import numpy as np
import pytest

import vaxtui
from tests.plain_model import plain_history
from tests.support import same, small
from vaxtui.base.chance import Stream, stream_key
from vaxtui.base.events import INFECTIONS, VICTIMS
from vaxtui.outcomes import tally
from vaxtui.vaccination.supply import make_supply, quotas_of

ONE_SITUATION = {"campaign__supply": 0.2, "campaign__mode": "popular"}


def plain_finals(scenario):
    """Young victims, elderly victims and infections in each epidemic."""
    network, key = vaxtui.build_network(scenario), stream_key(scenario.seed, Stream.REPORTING)
    quotas = quotas_of(scenario.campaign, make_supply(scenario, network.people))
    wanted = ((VICTIMS, (0,)), (VICTIMS, (1,)), (INFECTIONS, (0, 1)))
    histories = [plain_history(scenario, network, key, n, quotas) for n in range(scenario.replicates)]
    return np.array(
        [
            [sum(e == event and network.is_elderly[person] in sides for e, _, person in h.events) for h in histories]
            for event, sides in wanted
        ]
    )


def test_every_figure_is_what_the_plain_model_gives():
    scenario = small(
        replicates=25,
        disease__initial_cases=1,
        disease__young__lethality=0.2,
        grid__campaign__psi=[0, 1],
        **ONE_SITUATION,
    )
    cells = vaxtui.grid(scenario).cells
    finals = [plain_finals(scenario.with_settings(cell.settings)) for cell in cells]
    (young, elderly, infected), outcome = finals[1], cells[1].outcome
    victims, unvaccinated = (
        young + elderly,
        plain_finals(scenario.with_settings({"campaign.supply": 0}))[:2].sum(axis=0),
    )
    best = min((each[:2].sum(axis=0) for each in finals), key=np.mean)
    took_off = infected - 1 >= 2
    for estimate, values in (
        (outcome.victims, victims),
        (outcome.victims_young, young),
        (outcome.infected, infected),
        (outcome.years_lost, 40 * young + 10 * elderly),
        (outcome.averted, unvaccinated - victims),
        (outcome.averted_per_100_doses, (unvaccinated - victims) * 100 / 40),
        (outcome.victims_if_takes_off, victims[took_off]),
        (cells[1].behind, victims - best),
    ):
        assert (estimate.mean, estimate.se) == pytest.approx((values.mean(), values.std(ddof=1) / len(values) ** 0.5))
    assert 0 < outcome.died_out == pytest.approx(1 - took_off.mean())
    assert (outcome.spread.median[-1], outcome.spread.histogram.sum()) == (np.median(victims), 25)


def test_threads_change_nothing_and_a_cell_equals_its_scenario_alone(monkeypatch):
    monkeypatch.setattr(tally, "KEPT_EPIDEMICS", 50)
    scenario = small(
        grid__disease__contact=["one", "all"],
        grid__campaign__mode=["popular", "connected", "random", "acquaintance", "impact"],
    )
    result = vaxtui.grid(scenario, threads=1)
    assert same(result, vaxtui.grid(scenario, threads=2))
    assert len(result.cells) == 150 and result.cells[0].outcome.spread.epidemics == 50
    for cell in result.cells[::23]:
        assert same(cell.outcome, vaxtui.simulate(scenario.with_settings(cell.settings)).outcome)


def test_the_best_cell_and_those_that_cannot_be_told_from_it():
    scenario = small(
        campaign__supply=0.1,
        grid__campaign__psi=[0.95, 1],
        disease__contact="all",
        disease__young__lethality=0,
        replicates=3000,
    )
    result = vaxtui.grid(scenario)
    assert [cell.standing for cell in result.cells] == ["worse", "worse", "best", "tied"]
    assert result.contests[0].replicates_needed is None
    rough = vaxtui.grid(scenario.with_settings({"replicates": 10})).contests[0]
    assert rough.replicates_needed > 10 and "replicates are needed" in rough.answer


@pytest.mark.slow
def test_equal_cells_are_seldom_told_apart_however_many_there_are():
    """Seeds are equally good, so any cell called worse is a false alarm."""
    pinned = small(replicates=100, campaign__psi=0.5, **ONE_SITUATION)
    results = [
        vaxtui.grid(pinned.with_settings({"grid.seed": range(first, first + 12)})) for first in range(0, 240, 12)
    ]
    assert sum(any(cell.standing == "worse" for cell in result.cells) for result in results) <= 2


def test_the_papers_figures_and_its_risk_inversion():
    settings = {"replicates": 300, "network.elderly.degree": 1, "network.cross_degree": 3, "campaign.mode": "popular"}
    result = vaxtui.grid(vaxtui.load_preset("paper-figures").with_settings(settings | {"campaign.supply": 0.1}))
    assert [cell.outcome.victims.mean for cell in result.cells] == pytest.approx([251, 231, 212, 192, 171], rel=0.04)
    inversion = next(each for each in result.inversions if each.split == 1)
    assert inversion.cell == 4 and 10 in inversion.days and max(inversion.days) < 50


def test_no_inversion_where_the_elderly_first_is_always_ahead():
    scenario = small(disease__contact="all", disease__young__lethality=0, disease__young__r0=6, campaign__supply=0.2)
    assert vaxtui.grid(scenario).inversions == ()


def test_an_axis_that_changes_nothing_is_pointed_out():
    assert "campaign.supply changes nothing" in vaxtui.grid(small(campaign__delivery=[[0, 9]])).notes[0]
    idle = vaxtui.grid(small(**ONE_SITUATION, campaign__psi=0.5, grid__vaccine__kind=["leaky", "all-or-nothing"]))
    assert "gave the same on every epidemic" in idle.answer and idle.contests[0].replicates_needed is None


def test_a_table_edited_during_the_work_changes_nothing(tmp_path):
    (table := tmp_path / "doses.csv").write_text("day,doses\n0,20\n")
    scenario = small(campaign__delivery=table, grid__seed=[1, 2])
    expected = vaxtui.grid(scenario)
    assert same(
        vaxtui.grid(scenario, progress=lambda now: now.so_far and table.write_text("day,doses\n0,90\n")), expected
    )


def test_the_hospital_ward(real_networks):
    ward = {"file": real_networks / "G_weighted_hospital.graphml", "group": "role", "elderly_values": ["PAT"]}
    scenario = small(network=ward)
    assert vaxtui.grid(scenario).cells[0].outcome.group_sizes == (46, 29)
    assert vaxtui.optimize(scenario).outcome.averted.low > 0


def test_the_wards_own_log_through_the_grid_the_search_and_impact(real_networks):
    log = {"file": real_networks / "hospital_lyon_contacts.dat.gz", "columns": [2, 3], "group": [4, 5]}
    disease = {"contact": "all", "r0": 2.5, "latent": 3, "duration": 5, "days": 150, "initial_cases": 1}
    scenario = small(network=log | {"elderly_values": ["PAT"], "weight": "rows"}, disease=disease, replicates=1500)
    axes = {"grid.campaign.psi": [1, "auto"], "grid.campaign.mode": ["popular", "impact"], "campaign.supply": 0.2}
    patients, _, popular, impact = (cell.outcome for cell in vaxtui.grid(scenario.with_settings(axes)).cells)
    assert popular.victims.high < patients.victims.low and impact.victims.mean < 1.05 * popular.victims.mean
    assert [group.name for group in impact.groups] == ["ADM", "MED", "NUR", "PAT"]
    assert vaxtui.optimize(scenario).outcome.r0 == pytest.approx(2.5, rel=1e-3)


def test_more_replicates_than_a_chunk_pair_up_exactly_as_few_do(monkeypatch):
    scenario = small(**ONE_SITUATION, optimizer__objective="years_lost", disease__young__years_lost=33.3)
    whole = vaxtui.grid(scenario)
    monkeypatch.setattr("vaxtui.outcomes.pairing.CHUNK", 25)
    monkeypatch.setattr("vaxtui.compute.runner.LONGEST_BLOCK", 25)
    chunked = vaxtui.grid(scenario, threads=1)
    assert same(chunked, vaxtui.grid(scenario, threads=7))
    for first, second in zip(whole.cells, chunked.cells, strict=True):
        assert vars(first.behind) == pytest.approx(vars(second.behind))
