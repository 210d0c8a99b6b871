"""A plan as a table and as CSV."""

from dataclasses import astuple, fields
from typing import Any

from vaxtui.base.progress import MANY, tracked
from vaxtui.report.table import Table
from vaxtui.scenario.scenario import Scenario
from vaxtui.studies.plan.record import Plan, PlannedDose
from vaxtui.studies.study import Study
from vaxtui.text.csv_out import to_csv


def plan_table(plan: Plan, most: int | None = None) -> Table:
    rows = [tuple(str(value) for value in vars(dose).values()) for dose in plan.plan[:most]]
    return Table("Who gets a dose, and when", ("Rank", "Id", "Group", "Contacts", "Day"), rows)


class Planning(Study[Plan]):
    def printed(self, scenario: Scenario, found: Plan, width: int) -> list[Any]:
        return [plan_table(found)]

    def csv_files(self, scenario: Scenario, found: Plan) -> dict[str, str]:
        rows = map(astuple, tracked(found.plan, len(found.plan), MANY))
        return {"plan.csv": to_csv([column.name for column in fields(PlannedDose)], rows)}


STUDY = Planning("plan", Plan, prints_beside_file=False)
