"""The commands whose work is not stored as a run."""

import os
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from rich.console import Group

from vaxtui.base.atomic import write_atomically
from vaxtui.cli.follow import follow, follow_writing
from vaxtui.cli.output import chart_text, complain, show, show_json, warn
from vaxtui.cli.output import console as output_console
from vaxtui.errors import InputError
from vaxtui.readers.networks.write import exported_files
from vaxtui.report import contents, tables
from vaxtui.report.json_output import to_json
from vaxtui.report.replay_csv import replay_csv
from vaxtui.report.words import DISCLAIMER
from vaxtui.scenario.presets import find_preset, read_preset
from vaxtui.scenario.scenario import Scenario
from vaxtui.scenario.toml import apply_options
from vaxtui.store import jobs
from vaxtui.store.task import Resources, Task
from vaxtui.studies.network import mixing
from vaxtui.studies.network.views import age_chart, degree_chart, group_table, network_table
from vaxtui.studies.replay.views import replay_table


def scenario_from(preset: str, changes: Sequence[str]) -> Scenario:
    return apply_options(read_preset(find_preset(preset)), changes)


def present(scenario: Scenario, result: contents.Exportable, as_json: bool) -> None:
    _print(
        scenario,
        result,
        as_json,
        lambda: [
            *contents.result_tables(scenario, result, output_console().width),
            *map(chart_text, contents.main_charts(scenario, result)),
            "\n".join(contents.sentences(scenario, result)),
        ],
    )


def network(
    preset: str, changes: Sequence[str], as_json: bool, threads: int | None, export: Path | None, force: bool
) -> None:
    scenario = scenario_from(preset, changes)
    for file in exported_files(export) if export else ():
        _refuse_to_overwrite(file, force)
    found = follow(Task(partial(jobs.describe, scenario), Resources(threads)))
    if export:
        for path in follow(Task(partial(jobs.export_network, scenario, export), Resources(threads))):
            complain(f"Wrote {path}")
    heat_map = Group(tables.plain(mixing.TITLE, "bold"), mixing.MixingMap(found))
    charts = [age_chart(found), degree_chart(found)] if found.ages else [degree_chart(found)]
    _print(
        scenario, found, as_json, lambda: [network_table(found), group_table(found), heat_map, *map(chart_text, charts)]
    )


def simulate(
    preset: str, changes: Sequence[str], as_json: bool, threads: int | None, out: Path | None, force: bool
) -> None:
    scenario = scenario_from(preset, changes)
    result = follow(Task(partial(jobs.simulate, scenario), Resources(threads)))
    present(scenario, result, as_json)
    if out:
        from vaxtui.report.export import export

        files, notes = follow_writing(lambda: export(scenario, result, out, overwrite=force))
        warn(notes)
        complain(f"Wrote {len(files)} files to {out}")


def plan(
    preset: str, changes: Sequence[str], as_json: bool, threads: int | None, export: Path | None, force: bool
) -> None:
    scenario = scenario_from(preset, changes)
    if export:
        _refuse_to_overwrite(export, force)
    found = follow(Task(partial(jobs.plan, scenario), Resources(threads)))
    if export:
        from vaxtui.report.tidy import plan_csv

        write_atomically(export, follow_writing(lambda: plan_csv(found)))
        complain(f"Wrote {export}")
    _print(scenario, found, as_json, lambda: [] if export else [tables.plan_table(found)])


def replay(
    preset: str,
    changes: Sequence[str],
    as_json: bool,
    threads: int | None,
    epidemic: int | None,
    export: Path | None,
    force: bool,
) -> None:
    scenario = scenario_from(preset, changes)
    if export:
        _refuse_to_overwrite(export, force)
    found = follow(Task(partial(jobs.replay, scenario, epidemic), Resources(threads)))
    if export:
        write_atomically(export, replay_csv(found))
        complain(f"Wrote {export}")
    _print(scenario, found, as_json, lambda: [replay_table(found), found.answer])


def reproduce(changes: Sequence[str], as_json: bool, threads: int | None, scheduler: str | None) -> None:
    scenario = scenario_from("paper", changes)
    found = follow(Task(partial(jobs.reproduce, scenario), Resources(threads, scheduler)))
    _print(scenario, found, as_json, lambda: [tables.claims_table(found), f"{found.answer}\n{DISCLAIMER}"])


def _print(scenario: Scenario, result: Any, as_json: bool, parts: Callable[[], list[Any]]) -> None:
    warn(getattr(result, "notes", ()))
    if as_json:
        show_json(to_json(scenario, result))
    else:
        show(*parts())


def _refuse_to_overwrite(path: Path, force: bool) -> None:
    if os.path.lexists(path) and not force:
        raise InputError(f"{path} exists already. Choose another name, or overwrite with --force.")
