"""A replay as tidy CSV: a row for each thing that happened to somebody."""

from vaxtui.studies.replay.record import Replay
from vaxtui.studies.replay.views import sides
from vaxtui.text.csv_out import to_csv

COLUMNS = ("epidemic", "strategy", "day", "id", "group", "event", "state")


def replay_csv(replay: Replay) -> str:
    rows = (
        (replay.epidemic, name, day, replay.ids[who], replay.groups[who], replay.events[event], replay.states[state])
        for name, history in sides(replay).items()
        for day, who, event, state in zip(
            history.day.tolist(), history.person.tolist(), history.event.tolist(), history.state.tolist(), strict=True
        )
    )
    return to_csv(COLUMNS, rows)
