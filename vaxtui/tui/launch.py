"""The app's process: what happens when it quits, is terminated, or loses its terminal."""

import contextlib
import gc
import os
import select
import signal
import sys
import threading
import time

from vaxtui.compute.pool import Threads
from vaxtui.errors import VaxtuiError
from vaxtui.scenario.scenario import Scenario
from vaxtui.store.folder import Run
from vaxtui.store.task import STOP_PATIENCE_SECONDS, Resources
from vaxtui.store.warm_up import compile_the_rest_when_quiet
from vaxtui.tui.app import VaxtuiApp

# For the app to put the terminal back, if there still is one.
GRACE_SECONDS = 1
TERMINATED = 130
# So that the screen gets a core at once when every core is simulating.
WORKER_NICENESS = 5


def launch(scenario: Scenario, resources: Resources, watched: Run | None = None) -> None:
    # Keys wait for the GIL while a worker runs Python, as it does all through compiling.
    sys.setswitchinterval(0.0005)
    # Drawing makes many short-lived objects, and each full collection that they set off holds up a key.
    gc.freeze()
    gc.set_threshold(50_000, 20, 100)
    Threads.niceness = WORKER_NICENESS
    if not sys.stderr.isatty():
        # Textual draws on the original standard error. Messages go to `sys.stderr`, and so still reach the user's log.
        sys.__stderr__ = sys.__stdout__  # type: ignore[misc]
    app = VaxtuiApp(scenario, resources, watched)
    leaving = threading.Lock()

    def leave(*, detach: bool) -> None:
        """From a thread, because an app without its terminal may spin or hang. Unsaved edits are in the draft."""
        with leaving:
            _see_to_work(app, detach=detach)
            threading.Thread(target=app.call_from_thread, args=(app.exit,), daemon=True).start()
            time.sleep(GRACE_SECONDS)
            _see_to_work(app, detach=detach)  # The last key may have started a run meanwhile.
            os._exit(1 if detach else TERMINATED)

    def on_signal(number: int, _: object) -> None:
        threading.Thread(target=leave, kwargs={"detach": number == signal.SIGHUP}).start()

    def watch_terminal() -> None:
        terminal = select.poll()
        terminal.register(sys.stdout, select.POLLHUP)
        terminal.poll()
        leave(detach=True)

    for number in (signal.SIGHUP, signal.SIGTERM, signal.SIGINT):
        signal.signal(number, on_signal)
    threading.Thread(target=watch_terminal, name="vaxtui-terminal", daemon=True).start()
    threading.Thread(target=compile_the_rest_when_quiet, name="vaxtui-warm-up", daemon=True).start()
    try:
        app.run()
    finally:
        with leaving:
            _see_to_work(app, detach=not app.has_quit)
    for task in app.session.tasks:
        if task.run and task.result is None and task.run.state() == "running":
            print(f"The run goes on. Follow it with: vaxtui watch {task.run.handle}", file=sys.stderr)
    if app.return_code:
        raise VaxtuiError("The app failed. Its runs go on, and it will offer any unsaved edits when it next starts.")


def _see_to_work(app: VaxtuiApp, *, detach: bool) -> None:
    for task in app.session.running if detach else ():
        with contextlib.suppress(VaxtuiError):  # A run with no folder can only end.
            task.detach()
    for task in app.session.tasks:
        task.stop(STOP_PATIENCE_SECONDS if task.recorder and task.recorder.is_open else 0)
