"""A project's folder is moved, or sent to a colleague."""

import json
import shutil
from pathlib import Path

import pytest

import vaxtui
from tests.support import small
from vaxtui.base.paths import portable
from vaxtui.cli.main import run_command
from vaxtui.store.folder import Run
from vaxtui.studies import export

RING = "from,to\n" + "".join(f"p{n},p{(n + 1) % 30}\n" for n in range(30))
FILES = {"network.file": "$5_$10 and more.csv", "campaign.delivery": "doses.csv", "campaign.mode": "ids.txt"}
SEARCH = {"replicates": 20, "optimizer": {"method": "paper", "generations": 2}}


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(export, "MOST_FIGURES", 0)
    (data := tmp_path / "mine" / "data").mkdir(parents=True)
    for name, text in zip(FILES.values(), (RING, "day,doses\n0,4\n3,4\n", "p3\np9\n"), strict=True):
        (data / name).write_text(text)
    vaxtui.save_preset(small(**SEARCH).with_settings({key: data / name for key, name in FILES.items()}), "ward")

    def run(*arguments, status=0):
        found, output = run_command([*map(str, arguments), "--json"]), capsys.readouterr()
        assert found == status, output.err
        run.errors = output.err
        return json.loads(output.out) | {"scenario": None, "notes": None} if status == 0 else output.err

    return run


def edit_manifest(run_folder, **changes):
    file = Path(run_folder) / "run.json"
    file.write_text(json.dumps(json.loads(file.read_text()) | changes))


def test_a_run_and_its_export_move_with_their_inputs(run):
    first = run("optimize", "ward", "--out", "mine/runs/one")
    longer = run("optimize", "ward", "--set", "optimizer.generations=3")
    run("export", "mine/runs/one", "--out", "mine/report")
    shutil.move("mine", "theirs")
    assert run("optimize", "theirs/report/preset.toml") == first
    assert run("resume", "theirs/runs/one", "--add-generations", 1) == longer


@pytest.mark.parametrize("name", FILES.values())
def test_a_copy_reads_its_own_inputs_and_still_notices_a_change(run, name):
    run("optimize", "ward", "--out", "mine/one")
    shutil.copytree("mine", "copy")
    file = Path("copy/data", name).absolute()
    file.write_text(file.read_text().replace("p3\np9", "p9\np3").replace("3,4", "3,5").replace("p0,p1", "p0,p2"))
    assert f"{file} has changed" in run("resume", "copy/one", "--add-generations", 1, status=2)


@pytest.mark.parametrize("more", [(), ("--add-generations", 1)])
def test_a_released_run_is_pointed_at_the_same_file_and_no_other(run, more):
    run("optimize", "ward", "--out", "one")
    edit_manifest("one", folder=None)
    shutil.move(f"mine/data/{FILES['network.file']}", "same.csv")
    Path("other.csv").write_text(RING + "p0,p9\n")
    assert "--set network.file=PATH" in run("resume", "one", "--add-generations", 1, status=2)
    assert "is not the one that this run" in run("resume", "one", *more, "--set", "network.file=other.csv", status=2)
    assert "can't change" in run("resume", "one", "--set", "campaign.mode=popular", status=2)
    run("resume", "one", *more, "--set", "network.file=same.csv")
    stored = Run(Path("one"))
    assert stored.state() == "done" and stored.scenario().network.file == str(Path("same.csv").absolute())
    Path("same.csv").write_text(RING + "p0,p9\n")
    assert "has changed" in run("resume", "one", "--add-generations", 1, status=2)


def test_a_grid_over_files_with_dollars_in_their_names_is_moved_and_drawn(run, monkeypatch):
    monkeypatch.setattr(export, "MOST_FIGURES", 1)
    Path("mine/$1_$2.csv").write_text(RING + "p0,p9\n")
    files = json.dumps([f"mine/data/{FILES['network.file']}", "mine/$1_$2.csv"])
    run("grid", "ward", "--out", "mine/grid", "--set", f"grid.network.file={files}", "--set", "campaign.psi=0")
    shutil.move("mine", "theirs")
    run("export", "theirs/grid", "--out", "theirs/report")
    assert all(
        Path(file).is_file() for file in dict(vaxtui.load_preset("theirs/report/preset.toml").grid)["network.file"]
    )
    assert list(Path("theirs/report").glob("*.png"))


def test_the_exported_preset_repeats_a_search_that_was_given_more_generations(run):
    converged = run("optimize", "ward", "--out", "one", "--set", "optimizer={method='robust',generations=200}")
    further = run("resume", "one", "--add-generations", 2)
    assert len(further["history"]) == len(converged["history"]) + 2
    run("export", "one", "--out", "report")
    assert run("optimize", "report/preset.toml") == further


def test_generations_that_the_release_added_are_in_the_scenario(run):
    run("optimize", "ward", "--out", "one", "--set", "optimizer.method=robust")
    edit_manifest("one", least_generations=2)
    assert Run(Path("one")).scenario().optimizer.least_generations == 2


def test_another_numpy_is_mentioned(run):
    run("optimize", "ward", "--out", "one")
    run("resume", "one", "--add-generations", 1)
    assert "under numpy" not in run.errors
    edit_manifest("one", versions={"numpy": "1.0.0"})
    run("resume", "one", "--add-generations", 1)
    assert "began under numpy 1.0.0" in run.errors


@pytest.mark.parametrize(
    ("file", "folder", "written"),
    [
        ("/home/ann/flu/data/net.csv", "/home/ann/flu", "./data/net.csv"),
        ("/home/ann/flu/data/net.csv", "/home/ann/flu/reports/one", "../../data/net.csv"),
        ("/home/ann/flu/net.csv", "/home/ann/flu/a/b/c", "/home/ann/flu/net.csv"),
        ("/home/ann/net.csv", "/home/ann/report", "/home/ann/net.csv"),
        ("/data/net.csv", "/report", "/data/net.csv"),
    ],
)
def test_only_files_of_the_same_project_get_relative_paths(monkeypatch, file, folder, written):
    monkeypatch.setenv("HOME", "/home/ann")
    assert portable(file, Path(folder)) == written
