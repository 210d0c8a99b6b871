"""Which of the advice's plans count. The study and the reports must agree, or the shares shown would not add up."""

from vaxtui.outcomes.record import Advice, AdvisedPlan


def all_plans(advice: Advice) -> list[AdvisedPlan]:
    return [*advice.plans, *advice.alternatives]


def shown_plans(advice: Advice) -> list[int]:
    """Each level's plan, and the alternatives that win in some part of the ranges."""
    turning = {index for turn in advice.turns for index in (turn.below, turn.above)}
    return sorted({*range(len(advice.plans)), *turning})


def is_repeat(advice: Advice, index: int) -> bool:
    """A plan that several levels share counts once, at the lowest."""
    plans = all_plans(advice)
    return any(plan.settings == plans[index].settings for plan in plans[:index])
