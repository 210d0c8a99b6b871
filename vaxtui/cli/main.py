"""The commands and their options. Each loads what it needs only when it runs, so that help is instant."""

import gc
import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, NoReturn

import click

from vaxtui.errors import InputError, VaxtuiError, suggestion
from vaxtui.studies import STUDIES, Listing

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]
INTERRUPTED = 130
ANSWERS: tuple[str, ...] = ("country", "contacts", "people", "disease", "counts", "of", "today")
ANSWERS += ("vaccine", "vaccinated", "doses", "start", "pace")


class Commands(click.Group):
    """A first word that is no command is a preset to open in the app."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        is_own = bool(args) and (args[0] in self.commands or args[0] in ("-h", "--help", "--version"))
        return super().parse_args(ctx, args if is_own or ctx.resilient_parsing else ["open", *args])


def _preset_names(_context: click.Context, _parameter: click.Parameter, start: str) -> list[Any]:
    from click.shell_completion import CompletionItem

    from vaxtui.scenario.presets import list_presets

    return [each.name for each in list_presets() if each.name.startswith(start)] or [CompletionItem(start, "file")]


def _setting_keys(_context: click.Context, _parameter: click.Parameter, start: str) -> list[str]:
    from vaxtui.scenario.scenario import SETTINGS

    return [f"{key}=" for key in SETTINGS if key.startswith(start)]


def _run_ids(_context: click.Context, _parameter: click.Parameter, start: str) -> list[str]:
    from vaxtui.store.catalogue import list_runs

    return [run.id for run in list_runs() if run.id.startswith(start)]


def _together(*decorators: Decorator) -> Decorator:
    def apply(command: Callable[..., Any]) -> Callable[..., Any]:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return apply


preset = click.argument("preset", default="default", shell_complete=_preset_names)
run = click.argument("run", shell_complete=_run_ids)
changes = click.option(
    "--set", "changes", metavar="KEY=VALUE", multiple=True, shell_complete=_setting_keys, help="Change a setting."
)
as_json = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
threads = click.option("--threads", type=click.IntRange(1, 1024), metavar="N", help="Default: the cores we may use.")
scheduler = click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler's workers.")
detach = click.option("--detach", is_flag=True, help="Print the run's id, and leave it going without the terminal.")
force = click.option("--force", is_flag=True, help="Overwrite files that exist.")


@click.group(
    cls=Commands, context_settings={"help_option_names": ["-h", "--help"]}, subcommand_metavar="[PRESET | COMMAND]"
)
@click.version_option(package_name="vaxtui", prog_name="vaxtui")
def vaxtui() -> None:
    """With too few vaccine doses, who should get them, and when?

    With no command, opens the app. PRESET is a bundled name, a saved name or a path; RUN is an id or a folder.
    This is a research model, not medical guidance.
    """


@vaxtui.command("open")
@_together(preset, changes, threads, scheduler)
def open_app(preset: str, **options: Any) -> None:
    """Open the app; the same as `vaxtui [PRESET]`."""
    from vaxtui.cli.app import open_app

    try:
        open_app(preset, **options)
    except InputError as error:
        raise InputError(f"{error}{suggestion(preset, vaxtui.commands)}") from None


def _add_study(name: str, listing: Listing) -> None:
    def command(**options: Any) -> None:
        from vaxtui.cli import stored, studies

        (stored if listing.keeps == "run" else studies).start(name, options.pop("preset", listing.preset), **options)

    def path(flag: str, metavar: str, text: str) -> Decorator:
        return click.option(flag, type=Path, metavar=metavar, help=text)

    own: list[Decorator] = []
    if listing.number:
        option, text = listing.number
        own = [click.option(f"--{option}", type=int, metavar="N", help=text)]
    export = [path("--export", "FILE", listing.file_help)] if listing.file_help else []
    keeping: dict[str, list[Decorator]] = {
        "run": [*own, path("--out", "FOLDER", "Store the run here."), detach, scheduler],
        "report": [force, *own, path("--out", "FOLDER", "Also export the result here."), *export],
        "file": [force, *own, *export],
        "nothing": [*own, scheduler],
    }
    options = [*([] if listing.preset else [preset]), changes, as_json, threads, *keeping[listing.keeps]]
    vaxtui.command(name, help=listing.help)(_together(*options)(command))


for _name, _listing in STUDIES.items():
    _add_study(_name, _listing)


@vaxtui.command()
@click.option("--country", metavar="NAME", help="Who: a country. Default: the paper's town.")
@click.option("--contacts", type=Path, metavar="FILE", help="Who: your own network.")
@click.option("--people", metavar="N", help="How many real people it is about. Default: the country, or a town in it.")
@click.option("--disease", default="covid", metavar="NAME", help="covid (the default), flu, measles, cholera or ebola.")
@click.option("--counts", type=Path, metavar="FILE", help="How far along it is. Default: it is just beginning.")
@click.option("--of", metavar="WHAT", help="What that table counts: deaths, admissions, beds or cases.")
@click.option("--today", metavar="DATE", help="Day 0. Default: the last date of the counts.")
@click.option("--vaccine", metavar="NAME", help="One of the disease's. Default: its first.")
@click.option("--vaccinated", metavar="SHARE", help="Those vaccinated before. Default: 85% for measles, else nobody.")
@click.option("--doses", metavar="AMOUNT", help="Such as 5000, '2 million' or 30%.")
@click.option("--from", "start", metavar="WHEN", help="Such as now (the default), 'in 3 weeks' or 2021-03-15.")
@click.option("--pace", metavar="PACE", help="Such as 'at once', '60 days' or '2000 a day'.")
@click.option("--save", metavar="NAME", help="Keep the scenario as a preset.")
@click.option("--no-run", is_flag=True, help="Only say what is assumed, and save if asked to.")
@click.option("--out", type=Path, metavar="FOLDER", help="Store the run here.")
@_together(changes, as_json, threads, force, detach, scheduler)
def ask(**options: Any) -> None:
    """Get advice from five answers: who, the disease, how far along, the vaccine and the doses."""
    from vaxtui.cli.ask import ask

    ask({name: options.pop(name) for name in ANSWERS}, **options)


@vaxtui.command()
@as_json
def presets(**options: Any) -> None:
    """List the presets."""
    from vaxtui.cli.listings import presets

    presets(**options)


@vaxtui.command()
@as_json
def runs(**options: Any) -> None:
    """List the stored runs."""
    from vaxtui.cli.listings import runs

    runs(**options)


@vaxtui.command()
@_together(run, as_json, threads)
def watch(**options: Any) -> None:
    """Follow a run on the live screen."""
    from vaxtui.cli.app import watch

    watch(**options)


@vaxtui.command()
@_together(run, as_json)
def stop(**options: Any) -> None:
    """End a run at a checkpoint."""
    from vaxtui.cli.stored import stop

    stop(**options)


@vaxtui.command()
@_together(run, changes, as_json, threads, detach, scheduler)
@click.option("--add-generations", type=click.IntRange(1), metavar="N", help="Search N generations further.")
def resume(**options: Any) -> None:
    """Carry on with a run, to the result it would have had."""
    from vaxtui.cli.stored import resume

    resume(**options)


@vaxtui.command()
@_together(run, as_json, force)
@click.option("--out", type=Path, metavar="FOLDER", required=True, help="Where the files go.")
def export(**options: Any) -> None:
    """Write a run's tables, figures and report."""
    from vaxtui.cli.stored import export

    export(**options)


def main() -> NoReturn:
    # Our threads do the work; idle BLAS threads would only spin beside them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Textual draws on a timer, and a key waits for its next tick.
    os.environ.setdefault("TEXTUAL_FPS", "200")
    # Dask would log to the screen what our own messages say.
    os.environ.setdefault("DASK_LOGGING__DISTRIBUTED", "critical")
    # Start-up makes a great many objects that last, and Python would look through them again and again.
    gc.set_threshold(10_000)
    status = run_command(sys.argv[1:])
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:
            status = status or 1
    # A plain exit would wait for threads that are compiling, or for a terminal that is gone.
    os._exit(status)


def run_command(arguments: list[str]) -> int:
    """The exit status: 0 done, 2 bad input, 130 interrupted, 1 anything else."""
    try:
        return vaxtui.main(arguments, "vaxtui", standalone_mode=False) or 0
    except click.ClickException as error:
        error.show()
        return error.exit_code
    except click.Abort:
        return INTERRUPTED
    except Exception as error:
        from vaxtui.cli.output import complain
        from vaxtui.store.task import report_fault

        complain(f"Error: {error if isinstance(error, VaxtuiError | OSError) else report_fault(error)}")
        return 2 if isinstance(error, InputError) else 1
