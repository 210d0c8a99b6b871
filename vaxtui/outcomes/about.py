"""Whom a scenario's network stands for, and its calendar."""

from vaxtui.outcomes.record import About, Span
from vaxtui.population.network import Network
from vaxtui.scenario.calendar import change_days
from vaxtui.scenario.graphs import is_the_papers_model
from vaxtui.scenario.scenario import Scenario, central


def about(scenario: Scenario, network: Network) -> About:
    """A number of people that is given may be a part of the country, so then the country isn't named."""
    country, real_people = network.country or ("", network.people)
    stands_for = scenario.network.stands_for or real_people
    return About(
        people=network.people,
        stands_for=stands_for,
        country=country if stands_for == real_people else "",
        is_the_papers=is_the_papers_model(scenario),
        date=scenario.date,
        changes=tuple(Span(*change) for change in change_days(central(scenario))),
    )
