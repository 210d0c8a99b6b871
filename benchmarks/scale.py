"""Time and peak memory of whole commands, each in a fresh process: start-up, the paper's studies, and large sizes."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator

from benchmarks.common import table


def people(count: int) -> str:
    return f"--set network.young.people={count * 4 // 5} --set network.elderly.people={count // 5}"


ALL = "--set disease.contact=all"
SEARCH = "optimize paper --set replicates=100 --set optimizer.generations"
COMMANDS = {
    "`--help`": "--help",
    "`simulate`, compiling": "simulate",
    "`optimize`, compiling its wider kernel": f"{SEARCH}=1",
    "`simulate`": "simulate",
    "`grid paper`": "grid paper",
    "`optimize paper`": "optimize paper",
    "`grid paper-figures`": "grid paper-figures",
    "`optimize paper-figures`": "optimize paper-figures",
    "A million people, one epidemic": f"simulate {people(10**6)} --set replicates=1",
    'The same under `"all"`': f"simulate {people(10**6)} --set replicates=1 {ALL}",
    "A million people, `network`": f"network {people(10**6)}",
    "100,000 people, `grid`": f"grid {people(10**5)}",
    "100,000 people, `optimize`": f"optimize {people(10**5)}",
    "100,000 people, the paper's search": f"optimize paper {people(10**5)}",
    "500 generations": f"{SEARCH}=500",
    "5,000 generations": f"{SEARCH}=5000",
    "10,000 replicates": "grid --set replicates=10000",
    "100,000 replicates": "grid --set replicates=100000",
}
GROWTH = {
    "People, 10,000 to 100,000": [
        {"network.young.people": n * 4 // 5, "network.elderly.people": n // 5} for n in (10**4, 10**5)
    ],
    "People, 100,000 to a million": [
        {"network.young.people": n * 4 // 5, "network.elderly.people": n // 5, "replicates": 40} for n in (10**5, 10**6)
    ],
    "Days, 100 to 1,000": [{"disease.days": days} for days in (100, 1000)],
    "Replicates, 1,000 to 10,000": [{"replicates": count} for count in (1000, 10_000)],
}


def commands(folder: str) -> Iterator[tuple[str, str, str]]:
    environment = os.environ | {"VAXTUI_HOME": folder, "NUMBA_CACHE_DIR": folder}
    for name, arguments in COMMANDS.items():
        began, quiet = time.perf_counter(), {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        process = subprocess.Popen([sys.executable, "-m", "vaxtui", *arguments.split()], env=environment, **quiet)
        _, status, usage = os.wait4(process.pid, 0)
        assert status == 0, arguments
        yield name, f"{time.perf_counter() - began:.2f} s", f"{usage.ru_maxrss / 1024:,.0f} MB"


def growth() -> Iterator[tuple[str, ...]]:
    import vaxtui
    from benchmarks.common import seconds

    def time_of(settings: dict[str, object]) -> float:
        scenario = vaxtui.Scenario().with_settings({"replicates": 400, "campaign.supply": 0} | settings)
        vaxtui.build_network(scenario)
        return seconds(lambda: vaxtui.simulate(scenario, threads=1))

    for name, sizes in GROWTH.items():
        times = [[time_of(size | {"disease.contact": contact}) for size in sizes] for contact in ("one", "all")]
        yield name, *(f"{large / small:.1f}" for small, large in times)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        table(("Command", "Time", "Peak memory"), commands(scratch))
    table(("Ten times the", 'Time ×, `"one"`', 'Time ×, `"all"`'), growth())
