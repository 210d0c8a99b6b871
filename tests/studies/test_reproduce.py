import pytest

import vaxtui

QUICK = {"replicates": 150, "network": {"young.people": 800, "elderly.people": 200}, "disease.days": 60}
QUICK |= {"optimizer": {"population": 20, "generations": 2, "epidemics": 2}}


def verdicts(**changes):
    claims = vaxtui.reproduce(vaxtui.load_preset("paper").with_settings(QUICK | changes)).claims
    assert len(claims) == 46 and all(claim.evidence.strip(".") for claim in claims)
    return {claim.claim[:45]: claim.verdict for claim in claims if claim.contact == "all"}


@pytest.mark.slow
def test_verdicts_follow_the_runs():
    falls, reverses = "With doses for 10% and 20%, victims mostly fa", "On Aα connected at 10%, the trend reverses: ψ"
    usual, swapped = verdicts(), verdicts(**{"disease.elderly.lethality": 0, "disease.young.lethality": 0.5})
    assert (usual[falls], usual[reverses]) == ("holds", "holds")
    assert swapped[falls] == "doesn't hold"
    rough = verdicts(replicates=1, **{"disease.elderly.lethality": 0, "disease.young.lethality": 0})
    assert rough[falls] == rough["Every optimal schedule starts with the elderl"] == "can't tell"
