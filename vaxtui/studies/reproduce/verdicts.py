"""From tests on single cases to a verdict on a claim."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from vaxtui.studies.reproduce.experiments import Experiments

FOR, UNCLEAR, AGAINST = 1, 0, -1  # as `joint_sign` gives them
VERDICTS = {FOR: "holds", UNCLEAR: "can't tell", AGAINST: "doesn't hold"}
EXAMPLES = 2


@dataclass(frozen=True)
class Finding:
    sense: int
    evidence: str


Test = Callable[[Experiments], Finding]


def in_all(cases: Mapping[object, Finding]) -> Finding:
    return _summary(min(case.sense for case in cases.values()), cases)


def in_most(cases: Mapping[object, Finding]) -> Finding:
    senses = [case.sense for case in cases.values()]
    if 2 * senses.count(FOR) > len(senses):
        return _summary(FOR, cases)
    return _summary(AGAINST if 2 * senses.count(AGAINST) >= len(senses) else UNCLEAR, cases)


def _summary(sense: int, cases: Mapping[object, Finding]) -> Finding:
    senses = [case.sense for case in cases.values()]
    examples = [f"{name}: {case.evidence}" for name, case in cases.items() if case.sense == sense][:EXAMPLES]
    counts = f"{senses.count(FOR)} for, {senses.count(AGAINST)} against, {senses.count(UNCLEAR)} unclear. "
    return Finding(sense, counts * (len(cases) > 1) + "; ".join(examples) + ".")
