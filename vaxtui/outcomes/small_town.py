"""Where a town is too small to stand for its country: luck ends its epidemic before transmission rises again."""

import numpy as np

from vaxtui.outcomes.reader import Reader
from vaxtui.outcomes.tally import CURVES
from vaxtui.outcomes.world import UNVACCINATED

# A rise in the level from this factor on can start another wave.
RISE = 1.2
# With fewer new cases than these in a week, luck ends many epidemics.
FEW_CASES = 10


def lull_before_a_wave(reader: Reader) -> int | None:
    """The first day on which, without vaccine, a wave could grow but has next to no cases to grow from."""
    model, people = reader.world.model, reader.world.network.people
    levels = model.rules.levels[1 : model.rules.days + 1]
    if not len(levels) or reader.world.scenario.disease.imports:
        return None
    cases = reader.sample("curves", slice(None), CURVES.index("new_cases"), UNVACCINATED).mean
    has_risen = levels > RISE * np.minimum.accumulate(levels)
    for day in 1 + np.flatnonzero(has_risen):
        in_a_week = float(cases[max(day - 7, 0) : day].sum())
        could_grow = model.infectivity.r0 * levels[day - 1 :].max() * (1 - cases[:day].sum() / people) > 1
        if in_a_week < FEW_CASES and could_grow:
            return int(day)
    return None
