"""Whether an outbreak is contained, and with how many doses, in words."""

import math

from vaxtui.outcomes.record import Containment, Estimate, Outcome
from vaxtui.report.voice import voice_of

# From this share of the outbreaks on, it matters that some which count as contained are not over.
UNSETTLED = 0.02


def containment_line(outcome: Outcome) -> str:
    """Empty where nobody is traced."""
    if (found := outcome.containment) is None:
        return ""
    voice = voice_of(outcome)
    doses = "" if found.doses_if_contained is None else f", with about {voice.amount(found.doses_if_contained)} doses"
    return (
        f"The outbreak is contained in {chance_words(found.chance)} of epidemics{doses}; without vaccine it "
        f"dies out in {chance_words(found.chance_without_vaccine)}."
    )


def containment_caveats(outcome: Outcome) -> list[str]:
    found: Containment | None = outcome.containment
    if found is None:
        return []
    voice = voice_of(outcome)
    caveats = [contained_means(outcome)]
    if found.unsettled >= UNSETTLED:
        caveats.append(
            f"In {found.unsettled:.0%} of epidemics it counts as contained but still has cases on "
            f"{voice.day(outcome.last_day)}. Raise disease.days to see how those end."
        )
    if voice.is_scaled:
        caveats[0] += " That is the simulated town. A larger population has more cases, which are harder to contain."
    return caveats


def contained_means(outcome: Outcome) -> str:
    assert outcome.containment is not None
    voice, limit = voice_of(outcome), outcome.containment.limit
    few = "no further infection" if limit == 1 else f"under {limit:,} further infections"
    return f"Contained means {few} among {voice.about.people:,} people by {voice.day(outcome.last_day)}."


def chance_words(chance: Estimate) -> str:
    """Near certainty it is the far end of the interval, as a few epidemics can't show that something never happens."""
    if chance.mean > 0.99:
        return f"over {min(math.floor(100 * chance.low), 99)}%"
    return f"under {max(math.ceil(100 * chance.high), 1)}%" if chance.mean < 0.01 else f"{chance.mean:.0%}"
