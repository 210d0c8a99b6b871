"""Users' text never reaches a terminal or a figure as anything but text."""

from dataclasses import fields, replace
from xml.etree import ElementTree

import numpy as np

import vaxtui
from tests.support import small, town
from vaxtui.cli.output import chart_text
from vaxtui.population.network import Labels
from vaxtui.report.chart import Chart, Series
from vaxtui.report.figures import render
from vaxtui.studies.study import study_of

NASTY = "a\x1b[31m\nb\uffff"


def test_every_text_of_a_chart_is_made_safe_as_it_is_given():
    series = Series(NASTY, np.zeros(1), np.zeros(1), thing=NASTY)
    texts = {field.name: NASTY for field in fields(Chart) if field.type is str}
    chart = Chart(**texts, series=(series,), categories=(NASTY,))
    assert len(texts) >= 3
    assert {*(getattr(chart, name) for name in texts), *chart.categories, series.label} == {"a\\x1b[31m b?"}


def test_a_groups_range_labels_an_axis():
    name = "red\x1b[31m"
    network = replace(town(small()), labels=Labels((name, "plain"), np.arange(200) % 2))
    scenario = small(draws=8, uncertain={f"groups.{name}.lethality": [0, 1]})
    found = vaxtui.simulate(scenario, network=network)
    (doubt,) = (panel for panel in study_of(found).panels(scenario, found) if panel.name == "doubt")
    shown = chart_text(doubt.charts[0]).plain
    assert "\x1b" not in shown and "red\\x1b[31m →" in shown
    assert ElementTree.fromstring(render(doubt.title, doubt.charts)["svg"]).tag.endswith("svg")
