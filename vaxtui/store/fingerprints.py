"""Checksums of what a run has read, so that it notices a change when it is resumed."""

import hashlib
from collections.abc import Iterator, Sequence

from vaxtui.compute.inputs import Inputs
from vaxtui.scenario.scenario import SETTINGS, Scenario


def fingerprints(inputs: Inputs, scenarios: Sequence[Scenario]) -> dict[str, str]:
    """By a name for each source."""
    found: dict[str, list[bytes]] = {}
    for scenario in scenarios:
        for name, data in dict(_read(inputs, scenario)).items():
            found.setdefault(name, []).append(hashlib.sha256(data).digest())
    return {name: hashlib.sha256(b"".join(dict.fromkeys(parts))).hexdigest() for name, parts in found.items()}


def _read(inputs: Inputs, scenario: Scenario) -> Iterator[tuple[str, bytes]]:
    network, settings = inputs.network(scenario), scenario.network
    name = {
        "file": f"network in {' and '.join(filter(None, (settings.file, settings.people_file)))}",
        "population": f"population of {settings.country or f'{settings.matrix} and {settings.ages}'}",
        "generated": "generated network",
    }[settings.source]
    yield name, network.checksum.encode()
    for what, labels in (("grouping", network.labels), ("age structure", network.ages)):
        if labels:
            yield f"{what} of the {name}", labels.checksum.encode()
    if table := inputs.delivery_table(scenario):
        yield f"delivery table {scenario.campaign.delivery}", repr(table.batches).encode()
    for key in ("campaign.mode", "campaign.elderly_mode", "disease.start_in"):
        if SETTINGS[key].kind.is_path(path := scenario[key]):
            yield f"list of ids {path}", inputs.listed(path, network).tobytes()
