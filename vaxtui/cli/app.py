"""The commands that open the app."""

import sys
import time
from collections.abc import Sequence

from vaxtui.errors import InputError, VaxtuiError
from vaxtui.scenario.presets import find_preset, read_preset
from vaxtui.scenario.toml import apply_options
from vaxtui.store.catalogue import find_run
from vaxtui.store.task import Resources


def open_app(preset: str, changes: Sequence[str], threads: int | None, scheduler: str | None) -> None:
    scenario = apply_options(read_preset(find_preset(preset)), changes)
    if not _has_terminal():
        raise InputError("The app needs a terminal (with ssh, add -t). `vaxtui --help` lists commands that don't.")
    from vaxtui.tui.launch import launch

    launch(scenario, Resources(threads, scheduler))


def watch(run: str, as_json: bool, threads: int | None) -> None:
    """With no terminal, or with --json, wait for the run and print its result."""
    found = find_run(run)
    if _has_terminal() and not as_json:
        from vaxtui.tui.launch import launch

        launch(found.scenario(), Resources(threads), found)
        return
    from vaxtui.cli.studies import present

    while (state := found.state()) == "running":
        time.sleep(0.2)
    if (result := found.result()) is None:
        raise VaxtuiError(
            f"Run {found.id} {state} before it was done ({found.status().headline}). Carry on with: vaxtui resume {run}"
        )
    present(found.study(), found.scenario(), result, as_json)


def _has_terminal() -> bool:
    return sys.stdin.isatty() and sys.stdout.isatty()
