"""Time and peak memory of loading a long contact list: python -m benchmarks.loading [--rows N] [--people N]"""

import argparse
import multiprocessing
import resource
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from vaxtui.readers.networks.read import read_network
from vaxtui.scenario.sections import NetworkSettings

ROWS_AT_ONCE = 100_000


def write_contacts(path: Path, rows: int, people: int) -> None:
    """Random pairs are the hard case: hardly any repeat, and no id is near the one before."""
    random = np.random.default_rng(1)
    with path.open("w") as file:
        file.write("time,first,second\n")
        for start in range(0, rows, ROWS_AT_ONCE):
            pairs = random.integers(people, size=(min(ROWS_AT_ONCE, rows - start), 2)).tolist()
            file.writelines(f"{row},p{one},p{other}\n" for row, (one, other) in enumerate(pairs, start))


def load(path: Path) -> None:
    started = time.perf_counter()
    network = read_network(NetworkSettings(file=str(path), columns=("first", "second")))
    seconds = time.perf_counter() - started
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    print(f"{network.people:,} people, {network.edges:,} edges: {seconds:.1f} s, peak memory {peak / 1e9:.2f} GB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=5_000_000)
    parser.add_argument("--people", type=int, default=500_000)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "contacts.csv"
        write_contacts(path, options.rows, options.people)
        print(f"{options.rows:,} rows, {path.stat().st_size / 1e6:.0f} MB", flush=True)
        # A process of its own, so that the peak is the loader's.
        loader = multiprocessing.get_context("spawn").Process(target=load, args=(path,))
        loader.start()
        loader.join()
    sys.exit(loader.exitcode)


if __name__ == "__main__":
    main()
