"""What a reader who will never open the app must know of how the advice came about."""

from pathlib import Path

from vaxtui.report.table import Table
from vaxtui.report.words import percent, r0_words, setting_name
from vaxtui.scenario.measures import MEASURES
from vaxtui.scenario.scenario import Scenario, central, usual_key
from vaxtui.studies.advise.record import Advice

LIMITS = (
    "A course of vaccine is one dose, and nobody changes their behaviour.",
    "The same people meet every day: there are no weekends, closures or households of their own.",
    "The model is not fitted to case counts. It compares plans, and is no forecast.",
    "The intervals cover chance and the ranges above, not mistakes in the other assumptions.",
)


def assumptions(scenario: Scenario, advice: Advice) -> Table:
    outcome, usual = advice.outcome, central(scenario)
    disease, vaccine, people = usual.disease, usual.vaccine, sum(outcome.group_sizes)
    latent = f"{disease.latent:g} days from infection to being infectious, then " if disease.latent else ""
    meets = "all their contacts" if disease.contact == "all" else "one of their contacts"
    rows = [
        ("People", f"{people:,} {_source(scenario)}. Each day they meet {meets}."),
        ("Disease", f"R0 {r0_words(outcome.r0 or 0)}; {latent}{disease.duration:g} days infectious on average."),
        ("Deaths", f"Of the infected: {_span(usual, 'lethality')}."),
        ("Start", f"{disease.initial_cases:,} infectious on day 0, drawn from {Path(disease.start_in).name}."),
        (
            "Vaccine",
            f"Efficacy {_span(usual, 'efficacy')} ({vaccine.kind}), from {vaccine.delay} days after the dose. "
            f"Uptake {_span(usual, 'uptake')}.",
        ),
        ("Doses", _doses(usual, sum(vars(outcome.doses).values()) / people)),
        (
            "Aim",
            f"The fewest {MEASURES[advice.objective].words}. Figures are means of {outcome.epidemics:,} epidemics.",
        ),
    ]
    doubts = [f"{setting_name(key)} from {ends[0]:g} to {ends[-1]:g}" for key, ends in scenario.uncertain]
    if scenario.network.unseen:
        doubts.append(f"which {percent(scenario.network.unseen)} of the contacts the map lacks")
    if doubts:
        rows.append(("In doubt", f"Averaged over: {'; '.join(doubts)}."))
    return Table("Assumptions", ("", ""), rows)


def _source(scenario: Scenario) -> str:
    network = scenario.network
    if network.file:
        return f"with the contacts in {Path(network.file).name}"
    if network.source == "population":
        return f"made up to match the ages and contacts of {network.country or Path(network.matrix or '').name}"
    return "in a generated network"


def _span(scenario: Scenario, name: str) -> str:
    own = [getattr(group, name) for group in scenario.groups]
    usual = [] if own and None not in own else [scenario[usual_key(name, side)] for side in ("young", "elderly")]
    values = [value for value in own + usual if value is not None]
    low, high = (f"{float(f'{100 * end(values):.2g}'):g}%" for end in (min, max))
    return low if low == high else f"{low} to {high}, by group"


def _doses(scenario: Scenario, share: float) -> str:
    campaign = scenario.campaign
    if campaign.delivery == "one-shot":
        when = f"all on day {campaign.start}"
    elif campaign.delivery != "daily":
        when = "as they are delivered"
    else:
        when = f"{percent(campaign.pace)} a day" if campaign.pace else f"evenly until day {scenario.disease.days}"
    if campaign.delivery == "daily" and campaign.start:
        when += f", after day {campaign.start}"
    return f"For {percent(share)} of the people, {when}."
