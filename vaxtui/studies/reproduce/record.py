"""The verdicts on the paper's claims. The field names are the keys of the JSON, so they never change."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Claim:
    claim: str
    contact: str
    verdict: str  # "holds", "doesn't hold" or "can't tell"
    evidence: str


@dataclass(frozen=True)
class Reproduction:
    claims: tuple[Claim, ...]
    answer: str
    notes: tuple[str, ...]
