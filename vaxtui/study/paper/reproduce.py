"""Every claim under both contact rules."""

from collections import Counter

from vaxtui.errors import SettingError
from vaxtui.scenario.scenario import SETTINGS, Scenario, edit
from vaxtui.study.paper.experiments import run_experiments
from vaxtui.study.paper.one_shot_claims import ONE_SHOT_CLAIMS
from vaxtui.study.paper.schedule_claims import SCHEDULE_CLAIMS
from vaxtui.study.paper.verdicts import VERDICTS
from vaxtui.study.results import Claim, Reproduction
from vaxtui.study.work import Work

VARIED = (
    "network.elderly.degree",
    "network.cross_degree",
    "disease.contact",
    *(f"campaign.{name}" for name in ("supply", "delivery", "psi", "mode")),
)
# With the share of the time that each takes.
RULES = {"one": (0.0, 0.3), "all": (0.3, 1.0)}


def reproduce(work: Work, scenario: Scenario) -> Reproduction:
    if scenario.network.file:
        raise SettingError("network.file", "can't be set here: the paper's claims are about its own four graphs.")
    runs = {}
    for contact, span in RULES.items():
        with work.part(*span, contact):
            runs[contact] = run_experiments(work, edit(scenario, {"disease.contact": contact}))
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
