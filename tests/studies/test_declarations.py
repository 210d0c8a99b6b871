"""A measure, a series and a study each take one declaration. The examples are those of docs/architecture.md."""

import json
import re
import subprocess
import sys
from dataclasses import fields, replace
from pathlib import Path

import pytest

import vaxtui
from tests.support import small
from vaxtui.scenario.scenario import ROLES, SETTINGS, Scenario, world_of
from vaxtui.scenario.sections import Role

ROOT = Path(__file__).parents[2]
MEASURES, VIEWS, METHOD, LISTING = re.findall(r"```python\n(.*?)```", (ROOT / "docs/architecture.md").read_text(), re.S)
# The declarations are made before anything that is derived from them loads, as if they stood in their files.
PROGRAM = """
import sys
from pathlib import Path
import vaxtui.studies
from vaxtui.studies import STUDIES, Listing

vaxtui.studies.__path__.append(".")
STUDIES["toll"] = {listing}
from importlib.util import module_from_spec, spec_from_file_location

spec = spec_from_file_location("vaxtui.scenario.measures", "measures.py")
spec.loader.exec_module(sys.modules.setdefault(spec.name, module_from_spec(spec)))
import vaxtui.report.figures
from vaxtui.cli.main import run_command

vaxtui.report.figures.render = lambda title, charts: {{"svg": repr([chart.title for chart in charts]).encode()}}
aim = ["--set", "optimizer.objective=doomed"]
assert run_command(["toll", "small.toml", "--out", "run"]) == 0
assert run_command(["export", "run", "--out", "toll-export"]) == 0
assert run_command(["grid", "small.toml", *aim, "--out", "grid"]) == 0
"""


def test_the_docs_examples_reach_every_output(tmp_path):
    measure, series = MEASURES.splitlines()
    declared = (ROOT / "vaxtui/scenario/measures.py").read_text()
    declared = declared.replace('Measure("infected"', f'{measure}, Measure("infected"')
    (tmp_path / "measures.py").write_text(declared.replace('Daily("new_cases"', f'{series}, Daily("new_cases"'))
    (tmp_path / "toll").mkdir()
    (tmp_path / "toll/views.py").write_text(VIEWS)
    (tmp_path / "toll/method.py").write_text(METHOD)
    vaxtui.save_preset(small(disease__young__lethality=0.25, disease__elderly__lethality=0.25), tmp_path / "small.toml")
    program = PROGRAM.format(listing=LISTING.strip())
    done = subprocess.run([sys.executable, "-c", program], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr

    outcome = json.loads((tmp_path / "run/result.json").read_text())["outcome"]
    assert outcome["doomed"]["mean"] == pytest.approx(0.25 * outcome["infected"]["mean"])
    assert sum(outcome["new_deaths"]["mean"]) == pytest.approx(outcome["victims"]["mean"])
    assert "Deaths to come" in done.stdout and re.search(r"Best with .* deaths to come", done.stdout)
    exported = {path.name: path.read_text() for path in (tmp_path / "toll-export").iterdir()}
    assert "doomed_high" in exported["outcome.csv"] and "new_deaths_without_vaccine" in exported["new_deaths.csv"]
    assert "Deaths a day" in exported["epidemic.svg"] and " die." in exported["report.html"]


def test_an_unknown_objective_is_refused_however_it_is_given():
    scenario = small()
    with pytest.raises(vaxtui.InputError, match=r"optimizer\.objective"):
        scenario.with_settings({"optimizer.objective": "happiness"})
    with pytest.raises(vaxtui.InputError, match=r"optimizer\.objective"):
        vaxtui.advise(replace(scenario, optimizer=replace(scenario.optimizer, objective="happiness")))


def test_all_that_a_scenario_holds_is_in_its_world_unless_it_has_another_role():
    assert {key.partition(".")[0] for key in ROLES} == {declared.name for declared in fields(Scenario)}
    assert SETTINGS["campaign.screening"].role is ROLES["groups"] is ROLES["uncertain"] is Role.WORLD
    usual = small()
    assert world_of(small(campaign={"psi": 1, "supply": 0.5}, replicates=7, name="other")) == world_of(usual)
    for change in ({"campaign.screening": False}, {"groups.young": {}}, {"vaccine.delay": 3}, {"seed": 9}):
        assert world_of(usual.with_settings(change)) != world_of(usual)
