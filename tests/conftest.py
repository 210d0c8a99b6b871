from pathlib import Path
from unittest.mock import patch

import pytest
from hypothesis import HealthCheck, settings

from vaxtui.vaccination.orders import ORDERS

settings.register_profile(
    "seeded", derandomize=True, max_examples=60, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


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
def real_populations():
    return _beside_the_clone("populations")
