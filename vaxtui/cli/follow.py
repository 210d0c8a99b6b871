"""Wait for a task with a progress bar, and stop it cleanly on a signal."""

import signal
import time
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any

import click
from rich.progress import BarColumn, Progress, TextColumn
from rich.table import Column

from vaxtui.cli.output import complain, console, warn
from vaxtui.report.tables import pace
from vaxtui.store.task import STOP_PATIENCE_SECONDS, Result, Task

# A log file gets a line this often, in place of a bar.
LOG_SECONDS = 10
# What showing an answer needs. A task that has run for so long is in its kernels, and leaves Python free to load it.
WANTED_LATER, LOAD_AFTER_SECONDS = ("scipy.special", "plotext"), 1


def follow(task: Task[Result], *, outlives_terminal: bool = False) -> Result:
    errors = console(errors=True)
    columns = TextColumn("{task.description}", markup=False, table_column=Column(no_wrap=True)), BarColumn(20)
    bar = Progress(
        *columns,
        TextColumn("{task.fields[pace]}"),
        console=errors,
        transient=True,
        auto_refresh=False,
        disable=not errors.is_terminal,
    )
    row = bar.add_task("", total=1, pace="")
    began = logged = time.monotonic()
    with _stopping_on_signals(task, outlives_terminal), bar:
        task.start()
        while not task.ended.wait(0.1) and not task.control.stop.is_set():
            progress = task.progress
            bar.update(
                row, description=progress.phase, completed=progress.shown_share, pace=pace(progress), refresh=True
            )
            warn(task.take_warnings())
            if time.monotonic() - began > LOAD_AFTER_SECONDS:
                for name in WANTED_LATER:
                    import_module(name)
            if not errors.is_terminal and time.monotonic() - logged > LOG_SECONDS:
                logged = time.monotonic()
                complain(f"{progress.phase}: {pace(progress)}")
        task.stop(STOP_PATIENCE_SECONDS)
    warn(task.take_warnings())
    if task.error:
        raise task.error
    if task.result is None:
        raise click.Abort
    return task.result


@contextmanager
def _stopping_on_signals(task: Task[Any], outlives_terminal: bool) -> Iterator[None]:
    before = {
        number: signal.signal(number, lambda *_: task.control.stop.set()) for number in (signal.SIGINT, signal.SIGTERM)
    }
    if outlives_terminal:
        before[signal.SIGHUP] = signal.signal(signal.SIGHUP, signal.SIG_IGN)
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
