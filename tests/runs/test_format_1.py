"""What format 1 stored must open, whole, in every later version. These fixtures are never regenerated."""

import json
import shutil
import tomllib
from pathlib import Path

import pytest

import vaxtui
from tests.runs.test_resume import finish
from vaxtui.report.export import export
from vaxtui.runs.checkpoint import read_checkpoint
from vaxtui.runs.folder import Run
from vaxtui.runs.stored import StoredTask
from vaxtui.runs.task import Resources
from vaxtui.scenario.document import to_tables
from vaxtui.study.document import to_json


@pytest.fixture
def stored(tmp_path):
    return shutil.copytree(Path(__file__).parents[1] / "fixtures" / "format-1", tmp_path / "stored")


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


def test_the_preset(stored):
    scenario = vaxtui.load_preset(stored / "preset.toml")
    assert_contains(to_tables(scenario), tomllib.loads((stored / "preset.toml").read_text()))


@pytest.mark.parametrize("name", ["grid", "search"])
def test_a_finished_run(stored, name):
    run = Run(stored / name)
    assert run.state() == "done"
    assert_contains(
        json.loads(to_json(run.scenario(), run.result())), json.loads((run.path / "result.json").read_text())
    )
    assert stored / "out" / "report.html" in export(run.scenario(), run.result(), stored / "out")[0]


def test_a_stopped_run_goes_on_from_its_checkpoint(stored):
    run = Run(stored / "stopped")
    saved = read_checkpoint(run).progress.search.history
    task = finish(StoredTask.resume(run, Resources()))
    assert len(saved) >= 5 and not any("damaged" in warning for warning in task.warnings)
    assert task.result.history[: len(saved)] == saved and len(task.result.history) == 12
