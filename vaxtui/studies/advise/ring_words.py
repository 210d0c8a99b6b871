"""Rings beside mass vaccination, as a sentence and as a table."""

from vaxtui.report.containment import chance_words, contained_means
from vaxtui.report.table import Table
from vaxtui.report.voice import voice_of
from vaxtui.report.words import percent_with_interval
from vaxtui.studies.advise.record import Advice

NAMES = {"rings": "Rings alone", "mass": "Mass vaccination", "rings first": "Rings first"}


def against_the_other_ways(advice: Advice) -> str:
    """Those that the recommended plan is not."""
    voice, own = voice_of(advice.outcome), advice.plans[advice.recommended].settings
    return " ".join(
        f"{NAMES[each.kind]}: {voice.mean(each.toll)} {voice.measure(advice.objective).words}"
        f"{' (not clearly fewer than without rings)' * (each.over_mass.low <= 0 < each.over_mass.mean)}, "
        f"contained in {chance_words(each.containment.chance)}, {voice.amount(each.containment.doses.mean)} doses."
        for each in advice.rings
        if each.settings != own
    )


def ring_tables(advice: Advice) -> list[Table]:
    """None where nobody is traced."""
    if not advice.rings:
        return []
    voice, found = voice_of(advice.outcome), [each.containment for each in advice.rings]
    columns = {
        "": [NAMES[each.kind] for each in advice.rings],
        voice.measure(advice.objective).words.capitalize(): voice.figures([each.toll for each in advice.rings]),
        "Contained": [percent_with_interval(each.chance) for each in found],
        "Doses": [voice.amount(each.doses.mean) for each in found],
        "Doses if contained": [
            "–" if each.doses_if_contained is None else voice.amount(each.doses_if_contained) for each in found
        ],
    }
    caption = (
        f"{contained_means(advice.outcome)} With {voice.no_vaccine}, that is so in "
        f"{chance_words(found[0].chance_without_vaccine)}. Mass vaccination is the best plan by groups "
        "or households. Rings first gives each day's doses to the rings, and the rest to others on the same day."
    )
    return [Table("Rings or mass vaccination", tuple(columns), list(zip(*columns.values(), strict=True)), caption)]
