"""Every claim under both contact rules."""

from collections import Counter

from vaxtui.compute.runner import Runner
from vaxtui.errors import SettingError
from vaxtui.scenario.scenario import SETTINGS, Scenario, edit
from vaxtui.scenario.sources import origin
from vaxtui.studies.checks import refuse_ranges
from vaxtui.studies.reproduce.experiments import run_experiments
from vaxtui.studies.reproduce.one_shot_claims import ONE_SHOT_CLAIMS
from vaxtui.studies.reproduce.record import Claim, Reproduction
from vaxtui.studies.reproduce.schedule_claims import SCHEDULE_CLAIMS
from vaxtui.studies.reproduce.verdicts import VERDICTS

VARIED = (
    "network.elderly.degree",
    "network.cross_degree",
    "disease.contact",
    *(f"campaign.{name}" for name in ("supply", "delivery", "psi", "mode", "priority")),
)
# With the share of the time that each takes.
RULES = {"one": 0.3, "all": 0.7}


def reproduce(runner: Runner, scenario: Scenario) -> Reproduction:
    if scenario.network.source != "generated":
        raise SettingError(
            f"network.{origin(scenario.network)}",
            "can't be set here: the paper's claims are about its own four graphs.",
        )
    if scenario.network.unseen:
        raise SettingError("network.unseen", "can't be set here: the paper's graphs are known whole.")
    refuse_ranges(scenario, "the paper's claims are about its own values.")
    runs = {}
    for contact, share in RULES.items():
        with runner.part(share, contact):
            base = edit(scenario, {"disease.contact": contact, "campaign.priority": []})
            runs[contact] = run_experiments(runner, base)
    claims = []
    for claim, test in (ONE_SHOT_CLAIMS | SCHEDULE_CLAIMS).items():
        for contact in RULES:
            finding = test(runs[contact])
            claims.append(Claim(claim, contact, VERDICTS[finding.sense], finding.evidence))
    counts = Counter((claim.contact, claim.verdict) for claim in claims)
    lines = (
        f'With contact = "{contact}": {counts[contact, "holds"]} claims hold, {counts[contact, VERDICTS[-1]]} don\'t, '
        f"and {counts[contact, VERDICTS[0]]} can't be told."
        for contact in RULES
    )
    notes = [f"{key} is ignored: the experiments set it." for key in VARIED if scenario[key] != SETTINGS[key].default]
    return Reproduction(tuple(claims), "\n".join(lines), (*notes, *runs["one"].notes))
