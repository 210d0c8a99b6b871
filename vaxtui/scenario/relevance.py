"""Settings that others leave without effect. The forms hide them, and a study says so if one has been changed."""

from vaxtui.scenario.keys import split_group_key
from vaxtui.scenario.scenario import GROUPS, Scenario, setting_keys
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
    if any(uncertain.endswith(".efficacy") for uncertain, _ in scenario.uncertain):
        return None
    if key == "vaccine.kind":
        efficacies = [scenario[each] for each in setting_keys(scenario) if each.endswith(".efficacy")]
        return "at efficacy 1 both kinds are the perfect vaccine" if set(efficacies) <= {1, None} else None
    if key.endswith(".death_efficacy") and scenario[key] is not None:
        own = scenario[key.replace(".death_efficacy", ".efficacy")]
        others = [group.efficacy for group in scenario.groups if not split_group_key(key)]
        usual = [scenario[f"vaccine.{side}.efficacy"] for side in GROUPS] if own is None else [own]
        if all(efficacy in (1, None) for efficacy in usual + others):
            return "at efficacy 1 nobody who is protected is infected"
    return None


def set_aside_by_search(scenario: Scenario) -> tuple[str, ...]:
    if scenario.campaign.is_split:
        return ()
    what = "the priority list" if scenario.campaign.priority else '"auto"'
    return (f"The search sets ψ itself, so {what} is set aside, and the young and the elderly each have their order.",)
