import os

import pytest

from vaxtui.base.atomic import write_atomically
from vaxtui.store.folder import STATUS, Run, Status


@pytest.mark.parametrize("mode", [0o600, 0o640, 0o666])
def test_overwriting_keeps_the_link_and_who_may_read(tmp_path, mode):
    (plan := tmp_path / "plan.csv").write_text("old")
    plan.chmod(mode)
    (link := tmp_path / "latest.csv").symlink_to("plan.csv")
    write_atomically(link, "new")
    assert link.is_symlink() and plan.read_text() == "new" and plan.stat().st_mode & 0o777 == mode


def test_a_new_file_follows_the_umask(tmp_path):
    (tmp_path / "plain").write_text("")
    write_atomically(tmp_path / "ours", "")
    assert (tmp_path / "ours").stat().st_mode == (tmp_path / "plain").stat().st_mode


def test_a_pipe_is_written_to(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with os.fdopen(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)) as reader:
        write_atomically(pipe, "plan")
        assert reader.read() == "plan" and pipe.is_fifo()


def test_a_link_in_a_runs_folder_is_not_followed(tmp_path):
    (mine := tmp_path / "mine").write_text("mine")
    (tmp_path / STATUS).symlink_to(mine)
    Run(tmp_path).write(STATUS, Status("done"))
    assert mine.read_text() == "mine" and Run(tmp_path).status().state == "done"
