"""Compile the kernels ahead of their first use: `python -m vaxtui.store.warm_up`.

Their versions for a course of vaccine, and for rings, are left to the first scenario that has those.
"""

import atexit
import contextlib
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path
from typing import Any

from vaxtui.base.compiling import is_compiling

QUIET_SECONDS, NICENESS = 3.0, 10
TINY: dict[str, Any] = {"network.young.people": 40, "network.elderly.people": 10, "disease.days": 5, "replicates": 2}


def compile_all(mark: Path) -> None:
    from vaxtui.compute.pool import Threads
    from vaxtui.compute.runner import Runner
    from vaxtui.scenario.scenario import Scenario, edit
    from vaxtui.studies.optimize.method import optimize
    from vaxtui.studies.simulate.method import simulate

    simulate(Runner(Threads(1)), edit(Scenario(), TINY | {"disease.contact": "all", "disease.young.admission": 1}))
    optimize(Runner(Threads(1)), edit(Scenario(), TINY | {"optimizer.method": "paper", "optimizer.generations": 1}))
    simulate(Runner(Threads(1)), edit(Scenario(), TINY | {"campaign.mode": "impact"}))
    simulate(Runner(Threads(1)), edit(Scenario(), TINY | {"campaign.mode": "acquaintance"}))
    _steer_a_past()
    _sort_pairs()
    _seat_households()
    mark.touch()


def _steer_a_past() -> None:
    import numpy as np

    from vaxtui.compute.inputs import Inputs
    from vaxtui.fitting.starts import Helm
    from vaxtui.scenario.count_sections import Anchor
    from vaxtui.scenario.scenario import Scenario, edit

    scenario, inputs = replace(edit(Scenario(), TINY | {"counts.file": "unread"}), anchor=Anchor(50)), Inputs()
    Helm(scenario, inputs.network(scenario), inputs.model(scenario)).steer(np.ones(3), np.uint64(0))


def _sort_pairs() -> None:
    import numpy as np

    from vaxtui.population.pair_sorting import sort_pairs

    sort_pairs(np.zeros(2, np.uint64), 1)


def _seat_households() -> None:
    import numpy as np

    from vaxtui.population.households import housemates

    housemates(np.arange(20, 60), (0, 40), np.ones((2, 2)), np.array([0.5, 0.5]), np.uint64(0))


def compile_the_rest_when_quiet() -> None:
    """For a thread of the app. A process of its own holds up neither the keys nor an answer that must compile too."""
    quiet_since = time.monotonic()
    while time.monotonic() - quiet_since < QUIET_SECONDS:
        time.sleep(0.2)
        if is_compiling():
            quiet_since = time.monotonic()
    if _missing_mark() is None:
        return
    with contextlib.suppress(OSError):
        nowhere = subprocess.DEVNULL
        process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__], stdin=nowhere, stdout=nowhere, stderr=nowhere
        )
        atexit.register(process.kill)
        os.setpriority(os.PRIO_PROCESS, process.pid, NICENESS)
        process.wait()


def _missing_mark() -> Path | None:
    """The file that will say that all is compiled. None if it is, or if compiled code can be kept nowhere."""
    from vaxtui.base.jit import kernel_digest
    from vaxtui.base.kernel_cache import cache_folder

    folder = cache_folder(kernel_digest())
    return None if folder is None or (folder / "complete").exists() else folder / "complete"


if __name__ == "__main__" and (missing := _missing_mark()):
    print("Compiling the engine (once, about 15 s)", flush=True)
    with tempfile.TemporaryDirectory() as home:
        os.environ["VAXTUI_HOME"] = home  # A ranking from the cache would compile nothing.
        compile_all(missing)
