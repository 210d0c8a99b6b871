"""The choice between threads and a cluster."""

from vaxtui.compute.pool import Pool, Threads


def open_pool(threads: int | None = None, scheduler: str | None = None) -> Pool:
    if scheduler is None:
        return Threads(threads)
    from vaxtui.compute.cluster import Cluster  # Dask is optional, and slow to load.

    return Cluster(scheduler)
