"""Plans and the advice in words."""

import math
from collections.abc import Sequence
from typing import Any

from vaxtui.outcomes.record import AdvisedPlan, Estimate, Outcome
from vaxtui.report.words import OBJECTIVES, number, priority_words, schedule_words, with_interval
from vaxtui.scenario.ages import age_range
from vaxtui.vaccination.supply import Supply

KNOWLEDGE = {"groups": "people's groups", "contact counts": "how many contacts each has", "map": "the whole map"}
_EVERYBODY = {
    "random": "everybody alike, in random order",
    "acquaintance": "whoever random people name as a contact",
    "popular": "those with most contacts first",
    "connected": "those with most elderly contacts first",
    "impact": "those whose dose prevents most harm first (the impact order)",
}
_WITHIN = {
    "acquaintance": "whoever random people name as a contact",
    "popular": "most contacts first",
    "connected": "the young by their elderly contacts, the elderly by all theirs",
}
# A group that gets under this share of the doses is one that they don't reach.
HARDLY_ANY = 0.001


def tier_name(tier: str | Sequence[str]) -> str:
    """Bands of ages that follow each other are told as one: 20-49."""
    names = [tier] if isinstance(tier, str) else list(tier)
    for at in range(len(names) - 1, 0, -1):
        first, second = age_range(names[at - 1]), age_range(names[at])
        if first and second and first.youngest < first.oldest == second.youngest - 1:
            end = "+" if second.oldest == math.inf else f"-{second.oldest:g}"
            names[at - 1 : at + 1] = [f"{first.youngest:g}{end}"]
    return " and ".join(names)


def plan_words(settings: dict[str, Any], supply: Supply) -> str:
    mode, psi = settings["campaign.mode"], settings.get("campaign.psi")
    if settings["campaign.priority"]:
        whom = priority_words([tier_name(tier) for tier in settings["campaign.priority"]])
    elif psi == "auto":
        return _EVERYBODY[mode]
    elif isinstance(psi, list):
        whom = schedule_words([psi[slot] for slot in supply.slots], supply.slot_days)
    else:
        whom = {0: "the young first", 1: "the elderly first"}.get(psi, f"{psi:.0%} of the doses to the elderly")  # type: ignore[arg-type]
    return f"{whom}; in each group, {_WITHIN[mode]}" if mode in _WITHIN else whom


def unreached(outcome: Outcome) -> tuple[str, ...]:
    doses = sum(group.doses for group in outcome.groups)
    left = [group.name for group in outcome.groups if group.people and group.doses < HARDLY_ANY * doses]
    return (f"The doses don't reach {tier_name(left)}.",) if left else ()


def answer(
    plans: Sequence[AdvisedPlan], recommended: int, objective: str, when: str, unvaccinated: Estimate, more: str
) -> str:
    plan = plans[recommended]
    toll = f"{with_interval(getattr(plan, objective))} {OBJECTIVES[objective]} {when}"
    return f"{_verb(plan.words)} {plan.words}: {toll}, against {number(unvaccinated.mean)} with no vaccine; {more}."


def _verb(words: str) -> str:
    return "Give" if words[0].isdigit() and "% " in words[:5] else "Vaccinate"
