"""What checkpoints and following epidemics to their end cost, and what Dask does (a local cluster on loopback)."""

import tempfile
from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from pathlib import Path

from distributed import LocalCluster

import vaxtui
from benchmarks.common import seconds, table, timed
from vaxtui.compute.progress import Progress
from vaxtui.outcomes import ending
from vaxtui.store.stored import StoredTask
from vaxtui.store.task import Resources

SMALL = {"network.young.people": 20, "network.elderly.people": 10, "replicates": 2, "optimizer.epidemics": 1}


def checkpoints(folder: Path) -> Iterator[tuple[str, ...]]:
    for preset in ("paper", "default"):
        task = StoredTask.new("optimize", vaxtui.load_preset(preset), Resources(), folder / preset)
        task.start()
        took, _ = timed(task.ended.wait)
        assert task.recorder and task.result
        yield f"`optimize {preset}`", f"{took:.1f} s", f"{task.recorder.seconds_writing / took:.1%}"


def following() -> Iterator[tuple[str, ...]]:
    """By the phases that progress reports, so to a tenth of a second."""
    jobs = (("grid", "default"), ("grid", "paper"), ("grid", "covid"), ("optimize", "default"))
    for study, preset in jobs:
        seen: list[Progress] = []
        took, _ = timed(partial(getattr(vaxtui, study), vaxtui.load_preset(preset), progress=seen.append))
        spent = sum(now.seconds - then.seconds for then, now in pairwise(seen) if now.phase == ending.PHASE)
        yield f"`{study} {preset}`", f"{took:.1f} s", f"{spent / (took - spent):.0%}"


def cluster() -> Iterator[tuple[str, ...]]:
    paper, covid = vaxtui.load_preset("paper"), vaxtui.load_preset("covid")
    long_grid = covid.with_settings({"replicates": 4000})
    # A generation of this is one task with next to no work in it, and the usual 800 genes to carry.
    trivial = [paper.with_settings(SMALL | {"optimizer.generations": count}) for count in (24, 224)]
    with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as local:
        address = local.scheduler_address
        vaxtui.optimize(paper.with_settings({"optimizer.generations": 3}), scheduler=address)
        jobs = {
            "`grid paper`": lambda where: vaxtui.grid(paper, scheduler=where),
            "`grid covid`, 4,000 epidemics": lambda where: vaxtui.grid(long_grid, scheduler=where),
            "`advise covid`": lambda where: vaxtui.advise(covid, scheduler=where),
        }
        for name, job in jobs.items():
            yield name, *(f"{timed(lambda job=job, where=where: job(where))[0]:.1f} s" for where in (None, address))
        times = [[seconds(lambda s=s, w=w: vaxtui.optimize(s, scheduler=w)) for s in trivial] for w in (None, address)]
        yield "A generation of one empty task", *(f"{1000 * (long - short) / 200:.1f} ms" for short, long in times)


if __name__ == "__main__":
    vaxtui.optimize(vaxtui.Scenario().with_settings({"optimizer.generations": 1}))  # Compiles.
    with tempfile.TemporaryDirectory() as scratch:
        table(("Search", "Time", "Spent on checkpoints"), checkpoints(Path(scratch)))
    table(("Job", "Time", "Added by following to the end"), following())
    table(("Job", "Two threads", "Two Dask workers"), cluster())
