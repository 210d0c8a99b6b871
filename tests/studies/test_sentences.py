"""What is said of ties and of idle settings, and how far intervals reach."""

import numpy as np
import pytest

import vaxtui
from tests.support import small
from vaxtui.outcomes.intervals import Sample, sign
from vaxtui.studies.grid import words
from vaxtui.studies.grid.contest import ties_of

TINY = {"network.young": {"people": 8, "degree": 7}, "network.elderly": {"people": 2, "degree": 1}}
DEADLY = {"contact": "all", "young": {"lethality": 0.9, "r0": 6}, "elderly": {"lethality": 0.9, "r0": 6}}


def gap(mean, spread, count):
    return Sample(count, count * mean, count * mean**2 + (count - 1) * spread**2, 1000)


def _ties(gaps, pairs, best):
    """What is said of them, and the replicates that are asked for."""
    ties = ties_of(gaps, pairs, best)
    return " ".join(words._ties(ties, has_doubt=False)), ties.replicates_needed if ties.can_be_settled else None


def replicates_asked_for(rng, true_means, count):
    means, pairs = np.sort(rng.normal(true_means, 3 / (2 * count) ** 0.5)), len(true_means) * (len(true_means) - 1) // 2
    gaps = [gap(mean - means[0], 3, count) for mean in means[1:]]
    return _ties([each for each in gaps if sign(each, pairs) == 0], pairs, means[0])[1]


@pytest.mark.parametrize("true_means", [[10, 10], [10, 10.1], [10, 10.1, 10.1, 10.2, 11]])
def test_the_replicates_asked_for_settle_nine_contests_in_ten_and_half_as_many_do_not(true_means):
    rng = np.random.default_rng(1)
    asked = list(filter(None, (replicates_asked_for(rng, true_means, 400) for _ in range(150))))
    settled = [np.mean([replicates_asked_for(rng, true_means, n // part) is None for n in asked]) for part in (1, 2)]
    assert len(asked) > 100 and settled[0] >= 0.9 > settled[1]


def test_a_gap_is_small_only_beside_the_best_cells_own_figure():
    assert "too small to matter" not in _ties([gap(0.004, 0.3, 4000)], 1, 0.1)[0]
    assert "too small to matter" in _ties([gap(0.004, 0.3, 4000)], 1, 10)[0]


def test_no_replicates_are_asked_for_past_the_limit_or_for_identical_cells():
    assert _ties([gap(0.0001, 0.3, 4000)], 1, 0.001) == (
        "1 other cell can't be told from it, and it may take more replicates to settle than can be run.",
        None,
    )
    assert _ties([gap(0, 0, 400)], 1, 5) == ("1 other cell gave the same on every epidemic.", None)


def test_a_tied_cells_interval_holds_0_and_a_worse_ones_does_not():
    cells = vaxtui.grid(small()).cells
    assert {cell.standing for cell in cells} == {"best", "tied", "worse"}
    assert all((cell.behind.low > 0) == (cell.standing == "worse") for cell in cells)


@pytest.mark.parametrize(
    ("changes", "note"),
    [
        ({"campaign.psi": "auto", "campaign.elderly_mode": "popular"}, "campaign.elderly_mode changes nothing"),
        ({"vaccine.delay": 31}, "no dose protects by day 30"),
        ({"campaign.supply": 0.001}, "The plan is empty"),
    ],
)
def test_what_can_have_no_effect_gets_a_note(changes, note):
    assert note in " ".join(vaxtui.plan(small().with_settings(changes)).notes)


@pytest.mark.parametrize("doubt", [{}, {"uncertain.disease.young.lethality": [0.8, 1]}])
@pytest.mark.parametrize("replicates", [1, 3, 30])
def test_no_interval_reaches_past_its_group(replicates, doubt):
    scenario = small(replicates=replicates, disease=DEADLY, campaign__supply=0.1).with_settings(TINY | doubt)
    outcome = vaxtui.simulate(scenario).outcome
    of_everybody = (outcome.victims, outcome.victims_in_the_end, outcome.victims_if_takes_off, outcome.infected)
    assert all(each.low <= each.mean <= each.high <= 10 for each in (*of_everybody, outcome.peak) if each)
    assert -10 <= outcome.averted.low <= outcome.averted.high <= 10
    assert outcome.victims_young.high <= 8 and outcome.bands.young.high.max() <= 8
    assert outcome.victims_elderly.high <= 2 and outcome.bands.elderly.high.max() <= 2
    assert all(max(group.victims.high, group.infected.high) <= group.people for group in outcome.groups)
    assert outcome.years_lost.high <= 8 * scenario.disease.young.years_lost + 2 * scenario.disease.elderly.years_lost


@pytest.mark.parametrize(
    "loss", [{"disease.young.immunity_loss": 0.5}, {"uncertain.disease.young.immunity_loss": [0, 1]}]
)
def test_infections_have_no_ceiling_where_immunity_is_lost(loss):
    disease = DEADLY | {"young": {"lethality": 0, "r0": 6}}
    outcome = vaxtui.simulate(small(replicates=30, disease=disease).with_settings(TINY | loss)).outcome
    young = next(group for group in outcome.groups if group.name == "young")
    assert outcome.infected.high > outcome.infected.mean > 10 and young.infected.high > young.infected.mean > 8
