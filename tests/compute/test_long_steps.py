"""Long steps below the Runner show their progress through it, and stop when it does."""

import json
import time
from functools import partial
from types import SimpleNamespace

import pytest

import vaxtui
from tests.support import small
from vaxtui.base.records import to_plain
from vaxtui.compute.journal import Journal
from vaxtui.compute.pool import Threads
from vaxtui.compute.progress import Progress, Stopped
from vaxtui.compute.runner import Runner
from vaxtui.population import generate
from vaxtui.readers.networks.write import export_network
from vaxtui.report import json_output
from vaxtui.report.tables import pace
from vaxtui.scenario.toml import to_tables
from vaxtui.store import recorder
from vaxtui.store.task import writing
from vaxtui.studies import export


@pytest.fixture(autouse=True)
def every_report_is_sent(monkeypatch):
    monkeypatch.setattr("vaxtui.compute.runner.TICK_SECONDS", 1e-9)
    monkeypatch.setattr("vaxtui.compute.runner.is_compiling", lambda: False)


def assert_advances(snapshots, phase, steps):
    own = [each for each in snapshots if each.phase == phase]
    shares = [each.shown_share for each in own]
    assert len(set(shares)) >= steps and min(shares) == 0 and 0.2 < max(shares) <= 1
    assert not any("left" in pace(each) for each in own)


def stopping_halfway():
    runner = Runner(Threads(1), lambda now: (now.step_share or 0) > 0.1 and runner.control.stop.set())
    return runner


def test_building_r0_and_a_grids_statistics():
    seen = []
    vaxtui.grid(small(network__seed=816, disease__r0=1.7, replicates=10), progress=seen.append)
    for phase in ("Building the network", "Working out R0", "Working out the intervals"):
        assert_advances(seen, phase, 5)
    assert seen[-1].step_share is None


def test_a_network_is_the_same_however_its_building_is_cut_up(monkeypatch):
    whole = generate.generate(small().network)
    monkeypatch.setattr(generate, "_EDGES_AT_ONCE", 40)
    assert generate.generate(small().network).checksum == whole.checksum


@pytest.mark.parametrize("name", ["net.csv", "net.graphml"])
def test_reading(tmp_path, monkeypatch, name):
    export_network(vaxtui.build_network(small()), tmp_path / name)
    monkeypatch.setattr("vaxtui.readers.tables.dialect._BLOCK", 100)
    monkeypatch.setattr("vaxtui.readers.networks.graphs.markup._PIECE", 1000)
    scenario, seen = small(network__file=tmp_path / name), []
    with pytest.raises(Stopped):
        stopping_halfway().inputs.network(scenario)
    assert Runner(Threads(1), seen.append).inputs.network(scenario).edges == 620
    assert_advances(seen, "Reading the network", 20)


def test_a_reader_does_not_take_a_cancelled_study_for_a_damaged_file(tmp_path):
    import openpyxl

    book = openpyxl.Workbook()
    for person in range(20):
        book.active.append([f"p{person}", f"p{person + 1}"])
    book.save(tmp_path / "net.xlsx")
    with pytest.raises(ZeroDivisionError):
        vaxtui.simulate(small(network__file=tmp_path / "net.xlsx"), progress=lambda now: now.step_share and 1 / 0)


def test_exporting_and_a_stopped_export_writes_nothing(tmp_path, monkeypatch):
    monkeypatch.setattr(export, "MOST_FIGURES", 0)
    scenario, seen = small(replicates=10), []
    write = partial(export.export, scenario, vaxtui.grid(scenario), tmp_path / "out")
    with pytest.raises(Stopped):
        writing(write)._study(stopping_halfway())
    assert not (tmp_path / "out").exists()
    writing(write)._study(Runner(Threads(1), seen.append))
    assert_advances(seen, "Exporting", 30)


@pytest.mark.parametrize("study", [vaxtui.plan, vaxtui.grid])
def test_json_in_pieces_is_the_json_of_the_whole(monkeypatch, study):
    monkeypatch.setattr("vaxtui.base.records.LONG_LIST", 9)
    found = study(small())
    whole = {"format": 1, "scenario": to_tables(small()), **to_plain(found)}
    assert json_output.to_json(small(), found) == json.dumps(whole, separators=(",", ":"))


def test_slow_checkpoints_leave_most_of_the_time_to_the_work(monkeypatch):
    clock = SimpleNamespace(now=0.0, time=time.time)
    clock.monotonic = clock.thread_time = lambda: clock.now
    monkeypatch.setattr(recorder, "time", clock)
    monkeypatch.setattr(recorder, "write_checkpoint", lambda *_: setattr(clock, "now", clock.now + 3))
    recording = recorder.Recorder.create("grid", small())
    for _ in range(1000):
        clock.now += 1
        recording.checkpoint(Progress(), Journal())
    recording.close("stopped")
    assert 0.02 < recording.seconds_writing / clock.now < 0.04
