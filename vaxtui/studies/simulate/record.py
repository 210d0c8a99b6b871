"""What a simulation finds. The field names are the keys of the JSON, so they never change."""

from dataclasses import dataclass

from vaxtui.outcomes.record import Outcome


@dataclass(frozen=True)
class Simulation:
    outcome: Outcome
    answer: str
    notes: tuple[str, ...]
