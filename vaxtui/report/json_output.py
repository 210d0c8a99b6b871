"""A result as the JSON that `--json` prints and a run stores."""

import json
from collections.abc import Iterator
from dataclasses import fields
from typing import Any

from vaxtui.base.records import json_pieces, to_plain
from vaxtui.scenario.scenario import FORMAT, Scenario
from vaxtui.scenario.toml import to_tables


def to_json(scenario: Scenario, result: Any) -> str:
    return b"".join(to_json_pieces(scenario, result)).decode()


def to_json_pieces(scenario: Scenario, result: Any) -> Iterator[bytes]:
    found = {field.name: getattr(result, field.name) for field in fields(result)}
    return json_pieces({"format": FORMAT, "scenario": to_tables(scenario), **found}, _encode)


def _encode(part: Any) -> bytes:
    return json.dumps(to_plain(part), allow_nan=False, separators=(",", ":")).encode()
