"""Settings that others leave without effect. The forms hide them, and a study says so if one has been changed."""

from typing import Any

from vaxtui.scenario.scenario import Scenario
from vaxtui.scenario.sources import applies

_NETWORKS = {"generated": "is generated", "population": "is built from a contact matrix", "file": "is your own"}


def overridden(scenario: Scenario, key: str) -> str | None:
    """Why the setting plays no part, if it doesn't."""
    campaign, disease = scenario.campaign, scenario.disease
    has_batches = not campaign.has_supply
    has_table = has_batches and isinstance(campaign.delivery, str)
    if not applies(key, scenario.network):
        return f"the network {_NETWORKS[scenario.network.source]}"
    reasons = {
        "campaign.supply": (has_batches, "the deliveries replace it"),
        "campaign.start": (has_batches, "the deliveries have their own days"),
        "campaign.pace": (campaign.delivery != "daily", 'it is for campaign.delivery = "daily"'),
        "campaign.table_people": (not has_batches, "it is for a table or batches of deliveries"),
        "campaign.delivery_columns": (not has_table, "it is for a table of deliveries"),
        "campaign.delivery_rows": (not has_table, "it is for a table of deliveries"),
        "campaign.delivery_counts": (not has_table, "it is for a table of deliveries"),
        "campaign.psi": (bool(campaign.priority), "the priority list replaces it"),
        "campaign.elderly_mode": (not campaign.is_split, "campaign.mode ranks everybody"),
        "campaign.impact_until": ("impact" not in (campaign.mode, campaign.elderly_mode), "the order isn't impact"),
        "draws": (not scenario.has_doubt, "no setting has a range, and no contact is unseen"),
        "disease.young.r0": (disease.r0 is not None, "disease.r0 replaces it"),
        "disease.elderly.r0": (disease.r0 is not None, "disease.r0 replaces it"),
        "optimizer.least_generations": (scenario.optimizer.method != "robust", "this search runs every generation"),
        "disease.latent_stages": (not disease.latent, "there is no latent period"),
    }
    is_idle, reason = reasons.get(key, (False, None))
    return reason if is_idle else None


def ineffective(scenario: Scenario, key: str) -> str | None:
    """Why a setting that does apply can still change nothing, if it can't."""
    network = scenario.network
    if key in ("network.young.degree", "network.cross_degree") and not network.young.people:
        return "nobody is young"
    if key in ("network.elderly.degree", "network.cross_degree") and not network.elderly.people:
        return "nobody is elderly"
    if key == "disease.start_in" and not highest(scenario, "disease.initial_cases"):
        return "there are no initial cases"
    return None


def highest(scenario: Scenario, key: str) -> Any:
    """The setting's value, or the top of its range."""
    return dict(scenario.uncertain).get(key, [scenario[key]])[-1]


def set_aside_by_search(scenario: Scenario) -> tuple[str, ...]:
    if scenario.campaign.is_split:
        return ()
    what = "the priority list" if scenario.campaign.priority else '"auto"'
    return (f"The search sets ψ itself, so {what} is set aside, and the young and the elderly each have their order.",)
