"""Runs that release 4899404 began on tables that are now read otherwise. These fixtures are never regenerated."""

import gzip
import json
import shutil

import pytest

import vaxtui
from tests.release.test_figures import FIXTURES, assert_same_figures
from tests.store.test_resume import finish
from vaxtui.base.records import to_plain
from vaxtui.store.folder import Run
from vaxtui.store.stored import StoredTask
from vaxtui.store.task import Resources


@pytest.fixture
def stored(tmp_path):
    return shutil.copytree(FIXTURES / "tables-4899404", tmp_path / "study")


def resumed(folder):
    return finish(StoredTask.resume(Run(folder), Resources()))


@pytest.mark.parametrize("name", ["other-columns", "other-layouts", "above-64", "people-file"])
def test_a_stopped_run_ends_with_the_released_figures(stored, name):
    assert Run(stored / name).state() == "stopped"
    task = resumed(stored / name)
    assert task.error is None and not any("damaged" in warning for warning in task.warnings)
    assert any("keeps its reading" in warning for warning in task.warnings)
    released = json.loads(gzip.decompress((stored / f"{name}.json.gz").read_bytes()))
    assert_same_figures(to_plain(task.result.cells), released["cells"])


def test_a_new_run_of_the_same_scenario_is_asked(stored):
    with pytest.raises(vaxtui.InputError, match='"Realm" is the sum'):
        vaxtui.grid(Run(stored / "other-columns").scenario())


def test_a_file_that_has_changed_is_still_refused(stored):
    ages = stored / "beside-doses.csv"
    ages.write_text(ages.read_text().replace("380", "480"))
    (stored / "two-totals.csv").write_text("day,doses\n0,5\n")
    assert "has changed since this run began" in str(resumed(stored / "other-columns").error)
