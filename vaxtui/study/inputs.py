"""Everything a study reads, checked before any work starts."""

import hashlib
from collections.abc import Iterator, Sequence

from vaxtui.engine.rules import make_rules
from vaxtui.errors import SettingError
from vaxtui.scenario.scenario import GROUPS, SETTINGS, Scenario
from vaxtui.strategy.queues import check_orders
from vaxtui.study.work import Work

# Differences are skewed, and below this their intervals cover visibly less than 95%.
FEW_REPLICATES = 400


def check_inputs(work: Work, scenarios: Sequence[Scenario]) -> tuple[str, ...]:
    """Raise for whatever would fail later. Returns what the user should know about the inputs."""
    notes: list[str] = []
    for scenario in scenarios:
        network = work.network(scenario)
        make_rules(scenario, network)
        notes += network.notes + work.supply(scenario).notes + check_orders(scenario, network, work.sources)
        if not network.group_sizes[1] and not network.notes:
            notes.append("Nobody is elderly, so every dose goes to the young whatever ψ is.")
        notes += _overridden(scenario, is_generated=scenario.network.file is None and work.given_network is None)
        if scenario.replicates < FEW_REPLICATES:
            notes.append(f"Under {FEW_REPLICATES} replicates the intervals are rough, and may be too narrow.")
    return tuple(dict.fromkeys(notes))


def require_doses(work: Work, scenario: Scenario) -> None:
    if not work.supply(scenario).by_day.any():
        key = "campaign.supply" if scenario.campaign.delivery == "daily" else "campaign.delivery"
        raise SettingError(key, "gives no dose by the last day, so there is no schedule to search for.")


def fingerprints(work: Work, scenarios: Sequence[Scenario]) -> dict[str, str]:
    """A checksum of what was read from each source, by a name for it, so that a resumed run notices a change."""
    found: dict[str, list[bytes]] = {}
    for scenario in scenarios:
        network, settings = work.network(scenario), scenario.network
        files = " and ".join(file for file in (settings.file, settings.people_file) if file)
        read = {f"network in {files}" if settings.file else "generated network": network.checksum.encode()}
        for key in ("campaign.delivery", "campaign.mode", "campaign.elderly_mode"):
            if SETTINGS[key].kind.is_path(path := scenario[key]):
                if key == "campaign.delivery":
                    read[f"delivery table {path}"] = repr(work.sources.deliveries(path)[0]).encode()
                else:
                    read[f"list of ids {path}"] = work.sources.listed(path, network).tobytes()
        for name, data in read.items():
            found.setdefault(name, []).append(hashlib.sha256(data).digest())
    return {name: hashlib.sha256(b"".join(dict.fromkeys(parts))).hexdigest() for name, parts in found.items()}


def _overridden(scenario: Scenario, *, is_generated: bool) -> Iterator[str]:
    """Settings that were changed, but that others leave without effect."""
    campaign, changed = scenario.campaign, [key for key, each in SETTINGS.items() if scenario[key] != each.default]
    for key in changed:
        if key.startswith("network.") and SETTINGS[key].rare and is_generated:
            yield f"{key} changes nothing without network.file."
    if "campaign.supply" in changed and campaign.delivery not in ("one-shot", "daily"):
        yield "campaign.supply changes nothing: the deliveries replace it."
    if "campaign.elderly_mode" in changed and campaign.psi == "auto" and campaign.elderly_mode != campaign.mode:
        yield 'campaign.elderly_mode changes nothing where ψ is "auto": campaign.mode ranks everybody.'
    if campaign.delivery == "one-shot" and isinstance(campaign.psi, tuple):
        yield "One-shot delivery uses only the first day's ψ. Daily delivery would follow the schedule."
    for group in GROUPS:
        if f"vaccine.{group}.death_efficacy" in changed and scenario[f"vaccine.{group}.efficacy"] == 1:
            yield f"vaccine.{group}.death_efficacy changes nothing at efficacy 1: nobody protected is infected."
