import gc
import os
from pathlib import Path
from unittest.mock import patch

import pytest
from hypothesis import HealthCheck, settings

from tests.holding import sitecustomize
from vaxtui.compute.journal import Journal
from vaxtui.vaccination.orders import ORDERS

settings.register_profile(
    "seeded", derandomize=True, max_examples=60, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
# As the commands do. Looking through all that numba and Textual keep would take much of the tests' time.
gc.set_threshold(10_000)


@pytest.fixture(autouse=True)
def vaxtui_home(tmp_path, monkeypatch):
    """No test touches the user's own presets or runs."""
    monkeypatch.setenv("VAXTUI_HOME", str(tmp_path / "home"))
    return tmp_path / "home"


@pytest.fixture
def own_orders():
    """Orders that the test registers are forgotten after it."""
    with patch.dict(ORDERS):
        yield


@pytest.fixture
def rough_searches(monkeypatch):
    """For tests of what is done with a result, and not of how good the advice or the impact order is."""
    for name, value in {
        "advise.choosing.EPIDEMICS": (32, 128),
        "impact.ranking.RACE_EPIDEMICS": (64, 128),
        "impact.growth.ROUNDS": 3,
        "impact.growth.LEAST_EFFORT": 1e4,
        "impact.ranking.RANKINGS._remembered": {},
    }.items():
        monkeypatch.setattr(f"vaxtui.studies.{name}", value)


@pytest.fixture
def few_figures(monkeypatch):
    """Each takes most of a second to draw."""
    monkeypatch.setattr("vaxtui.studies.export.MOST_FIGURES", 1)


@pytest.fixture
def hold(tmp_path, monkeypatch):
    """A file. While it exists, searches in this process and in those that it starts go at a crawl."""
    (file := tmp_path / "hold").touch()
    monkeypatch.setenv("HOLD_SEARCHES", str(file))
    monkeypatch.setenv("PYTHONPATH", str(Path(sitecustomize.__file__).parent), prepend=os.pathsep)
    monkeypatch.setattr(Journal, "keep", sitecustomize.held(Journal.keep, file))
    return file


def _beside_the_clone(name):
    """Public data sets, which are not ours to ship. The tests that read them run where they lie beside the clone."""
    folder = Path(__file__).parents[2] / "shared" / name
    if not folder.is_dir():
        pytest.skip(f"the public {name} are not beside this clone")
    return folder


@pytest.fixture
def real_networks():
    return _beside_the_clone("networks")


@pytest.fixture
def real_counts():
    return _beside_the_clone("counts")


@pytest.fixture
def real_populations():
    return _beside_the_clone("populations")
