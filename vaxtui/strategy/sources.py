"""The campaign's own files, each read once, so that editing one can't change a study that is under way."""

import numpy as np
from numpy.typing import NDArray

from vaxtui.network.network import Network
from vaxtui.strategy.delivery_table import read_delivery_table
from vaxtui.strategy.id_list import read_id_list


class Sources:
    def __init__(self) -> None:
        self._tables: dict[str, tuple[tuple[tuple[int, int], ...], tuple[str, ...]]] = {}
        self._lists: dict[tuple[str, Network], NDArray[np.int64]] = {}

    def deliveries(self, path: str) -> tuple[tuple[tuple[int, int], ...], tuple[str, ...]]:
        if path not in self._tables:
            self._tables[path] = read_delivery_table(path)
        return self._tables[path]

    def listed(self, path: str, network: Network) -> NDArray[np.int64]:
        if (path, network) not in self._lists:
            self._lists[path, network] = read_id_list(path, network).astype(np.int64)
        return self._lists[path, network]
