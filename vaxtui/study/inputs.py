"""Everything a study reads, checked before any work starts."""

import hashlib
from collections.abc import Sequence
from pathlib import Path

from vaxtui.engine.rules import make_rules
from vaxtui.scenario.scenario import SETTINGS, Scenario
from vaxtui.strategy.doses import make_supply
from vaxtui.strategy.id_list import read_id_list
from vaxtui.strategy.queues import check_orders
from vaxtui.study.work import Work

FEW_REPLICATES = 100


def check_inputs(work: Work, scenarios: Sequence[Scenario]) -> tuple[str, ...]:
    """Raise for whatever would fail later. Returns what the user should know about the inputs."""
    notes: list[str] = []
    for scenario in scenarios:
        network, campaign = work.network(scenario), scenario.campaign
        make_rules(scenario, network)
        notes += network.notes + make_supply(scenario, network.people).notes + check_orders(scenario, network)
        if not network.group_sizes[1] and not network.notes:
            notes.append("Nobody is elderly, so every dose goes to the young whatever ψ is.")
        if campaign.delivery == "one-shot" and isinstance(campaign.psi, tuple):
            notes.append("One-shot delivery uses only the first day's ψ. Daily delivery would follow the schedule.")
        if scenario.replicates < FEW_REPLICATES:
            notes.append(f"With under {FEW_REPLICATES} replicates the intervals are rough: rare outbreaks go unseen.")
    return tuple(dict.fromkeys(notes))


def fingerprints(work: Work, scenarios: Sequence[Scenario]) -> dict[str, str]:
    """A checksum of what was read from each source, by a name for it, so that a resumed run notices a change."""
    found: dict[str, list[bytes]] = {}
    for scenario in scenarios:
        network, settings = work.network(scenario), scenario.network
        files = " and ".join(file for file in (settings.file, settings.people_file) if file)
        read = {f"network in {files}" if settings.file else "generated network": network.checksum.encode()}
        for key in ("campaign.delivery", "campaign.mode", "campaign.elderly_mode"):
            if SETTINGS[key].kind.is_path(path := scenario[key]):
                is_table = key == "campaign.delivery"
                content = make_supply(scenario, network.people).by_day if is_table else read_id_list(path, network)
                read[f"{'delivery table' if is_table else 'list of ids'} {Path(path)}"] = content.tobytes()
        for name, data in read.items():
            found.setdefault(name, []).append(hashlib.sha256(data).digest())
    return {name: hashlib.sha256(b"".join(dict.fromkeys(parts))).hexdigest() for name, parts in found.items()}
