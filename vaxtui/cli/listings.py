"""The commands that list presets and runs."""

import json

from vaxtui.cli.output import show, show_json
from vaxtui.report.table import Table
from vaxtui.scenario.presets import list_presets
from vaxtui.scenario.scenario import FORMAT
from vaxtui.store.catalogue import list_runs, runs_table, summarise


def presets(as_json: bool) -> None:
    found = list_presets()
    if as_json:
        listed = [
            {"name": p.name, "bundled": p.bundled, "path": str(p.path), "description": p.description} for p in found
        ]
        show_json(json.dumps({"format": FORMAT, "presets": listed}))
    else:
        rows = [(each.name, "bundled" if each.bundled else "saved", each.description) for each in found]
        show(Table("", ("Preset", "Kind", "Description"), rows))


def runs(as_json: bool) -> None:
    found = [summarise(run) for run in list_runs()]
    if as_json:
        show_json(json.dumps({"format": FORMAT, "runs": [vars(summary) for summary in found]}))
    else:
        show(runs_table(found) if found else "No runs yet. `vaxtui advise`, `grid` and `optimize` each store one.")
