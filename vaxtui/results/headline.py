"""The one thing to say first of a result."""

from vaxtui.outcomes.record import Advice, Contest, GridResult, SearchResult
from vaxtui.scenario.scenario import Scenario


def leading_contest(grid: GridResult, scenario: Scenario) -> Contest:
    """That of the situation most like the scenario's own."""
    return max(grid.contests, key=lambda each: sum(scenario[key] == value for key, value in each.situation.items()))


def headline(result: GridResult | SearchResult | Advice, scenario: Scenario) -> str:
    return (
        leading_contest(result, scenario).answer if isinstance(result, GridResult) else result.answer.partition("\n")[0]
    )
