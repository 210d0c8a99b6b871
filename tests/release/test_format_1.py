"""What format 1 stored must open, whole, in every later version. These fixtures are never regenerated."""

import json
import runpy
import shutil
import tomllib

import pytest

import vaxtui
from tests.release.test_figures import RELEASES, assert_same_figures, released_figures
from tests.store.test_resume import finish
from tests.support import same
from vaxtui.base.records import to_plain
from vaxtui.report.json_output import to_json
from vaxtui.scenario.toml import to_tables
from vaxtui.store.checkpoint import read_checkpoint
from vaxtui.store.folder import Run
from vaxtui.store.stored import StoredTask
from vaxtui.store.task import Resources
from vaxtui.studies.export import export


@pytest.fixture
def stored(tmp_path):
    """A copy of each release's folder, under its commit."""
    for release, folder in RELEASES.items():
        shutil.copytree(folder, tmp_path / release)
    return tmp_path


def assert_contains(now, then):
    """Later versions may add keys, but lose and change none."""
    if isinstance(then, dict):
        for key, value in then.items():
            assert_contains(now[key], value)
    elif isinstance(then, list):
        for pair in zip(now, then, strict=True):
            assert_contains(*pair)
    else:
        assert now == then


def resumed(run):
    assert run.state() == "stopped"
    task = finish(StoredTask.resume(run, Resources()))
    assert task.error is None and not any("damaged" in warning for warning in task.warnings)
    return task.result


@pytest.mark.parametrize("release", RELEASES)
def test_the_preset(stored, release):
    preset = stored / release / "preset.toml"
    assert_contains(to_tables(vaxtui.load_preset(preset), preset.parent), tomllib.loads(preset.read_text()))


@pytest.mark.parametrize("name", ["aa67ddc/grid", "aa67ddc/search", "4899404/advice", "4899404/doubt-grid"])
@pytest.mark.parametrize("figures", [1, pytest.param(24, marks=pytest.mark.slow)])
def test_a_finished_run(stored, name, figures, monkeypatch):
    monkeypatch.setattr("vaxtui.studies.export.MOST_FIGURES", figures)
    run = Run(stored / name)
    assert run.state() == "done"
    # The run has moved since it was stored, and its files with it.
    now = to_json(run.scenario(), run.result()).replace(str(run.path.parent), "/srv/study")
    assert_contains(json.loads(now), json.loads((run.path / "result.json").read_text()))
    assert stored / "out" / "report.html" in export(run.scenario(), run.result(), stored / "out")[0]


def test_a_stopped_run_goes_on_from_its_checkpoint(stored):
    run = Run(stored / "aa67ddc" / "stopped")
    saved, result = read_checkpoint(run).progress.so_far.history, resumed(run)
    assert len(saved) >= 5 and result.history[: len(saved)] == saved and len(result.history) == 12
    assert_same_figures(to_plain(result), released_figures("stopped"))


@pytest.mark.parametrize("name", ["aa67ddc/stopped-grid", "4899404/stopped-doubt-grid"])
def test_a_stopped_grid_ends_with_the_released_figures(stored, name):
    run = Run(stored / name)
    assert read_checkpoint(run).progress.so_far.cells
    result = resumed(run)
    assert_same_figures(to_plain(result), released_figures(run.id))
    assert same(result, vaxtui.grid(run.scenario()))


def test_stopped_advice_keeps_the_plans_it_had_chosen(stored):
    """The last level was still to choose, and may find a better plan than the release would have."""
    run = Run(stored / "4899404" / "stopped-advice")
    assert {"nothing", "groups", "contact counts"} <= set(read_checkpoint(run).journal.milestones)
    (*chosen, last), (*chosen_then, last_then) = resumed(run).plans, released_figures(run.id)["plans"]
    assert_same_figures(to_plain(chosen), chosen_then)
    assert last.needs == "map" and last.victims.mean <= last_then["victims"]["mean"] + 2 * last.victims.se


def test_advice_is_no_worse_than_the_released(stored):
    run = Run(stored / "4899404" / "advice")
    for now, then in zip(vaxtui.advise(run.scenario()).plans, run.result().plans, strict=True):
        assert now.needs == then.needs and now.victims.mean <= then.victims.mean + 2 * now.gain.se
        if now.settings == then.settings:
            assert now.victims.mean == pytest.approx(then.victims.mean, rel=1e-12)


def test_a_program_keeps_working(stored, own_orders, capsys):
    runpy.run_path(str(stored / "aa67ddc" / "program.py"))
    assert "campaign.psi" in capsys.readouterr().out


def test_a_program_with_the_later_names_keeps_working(stored, rough_searches, capsys):
    runpy.run_path(str(stored / "4899404" / "program.py"))
    assert "Vaccinate" in capsys.readouterr().out
