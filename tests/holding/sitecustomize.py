"""Lets a test keep a short search going until it has seen what it waits for. Python runs this as a process starts."""

import os
import time
from pathlib import Path


def held(keep, file):
    def slowly(journal, name, record):
        if name == "search" and file.exists():
            time.sleep(0.2)
        return keep(journal, name, record)

    return slowly


if __name__ == "sitecustomize":
    from vaxtui.compute.journal import Journal

    Journal.keep = held(Journal.keep, Path(os.environ["HOLD_SEARCHES"]))
