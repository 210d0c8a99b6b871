import pytest

from vaxtui.outcomes.intervals import share_estimate
from vaxtui.report.containment import chance_words


@pytest.mark.parametrize(
    ("contained", "epidemics", "words"),
    [(0, 64, "under 6%"), (0, 1000, "under 1%"), (64, 64, "over 94%"), (1000, 1000, "over 99%"), (32, 64, "50%")],
)
def test_a_chance_near_certainty_claims_no_more_than_its_interval(contained, epidemics, words):
    assert chance_words(share_estimate(contained, epidemics)) == words
