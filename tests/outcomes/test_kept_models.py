from dataclasses import replace

from tests.support import small
from vaxtui import build_network
from vaxtui.engine.model import make_model
from vaxtui.outcomes.kept_models import kept_model


def test_a_model_is_kept_only_for_the_same_people_in_the_same_groups():
    scenario, differences = small(), object()
    model = make_model(scenario, build_network(scenario))
    renamed = replace(model, cohorts=replace(model.cohorts, group_names=model.cohorts.group_names[::-1]))
    assert kept_model(model, differences, lambda: model) is model
    assert kept_model(replace(model), differences, lambda: renamed) is model
    assert kept_model(renamed, differences, lambda: renamed) is renamed
