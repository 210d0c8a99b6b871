"""A simulation's tables and figures, which are those of any outcome."""

from vaxtui.report.chart import Chart
from vaxtui.report.charts import series_charts, victim_chart
from vaxtui.report.doubt import doubt_chart
from vaxtui.scenario.scenario import Scenario
from vaxtui.studies.simulate.record import Simulation
from vaxtui.studies.study import Study


class Simulating(Study[Simulation]):
    def charts(self, scenario: Scenario, found: Simulation) -> list[Chart | None]:
        return [*series_charts(found.outcome), doubt_chart([("mean", found.outcome)]), victim_chart(found.outcome)]


STUDY = Simulating("simulate", Simulation, noun="simulation", so_far=Simulation)
