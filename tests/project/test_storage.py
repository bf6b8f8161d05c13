"""A written file keeps what its place had: links, pipes and modes."""

import os
import stat

import pytest

from derive import DeriveError
from derive.storage import write_atomically

pytestmark = pytest.mark.skipif(os.name != "posix", reason="links, pipes and modes are POSIX's")


@pytest.mark.parametrize("exists", [True, False])
def test_a_symbolic_link_is_followed(tmp_path, exists):
    target, link = tmp_path / "site" / "page.html", tmp_path / "link.html"
    if exists:
        write_atomically(target, "old")
    link.symlink_to(target)
    write_atomically(link, "new")
    assert (link.is_symlink(), target.read_text()) == (True, "new")


def test_a_hard_link_sees_the_new_text(tmp_path):
    (tmp_path / "a").write_text("old and longer")
    (tmp_path / "b").hardlink_to(tmp_path / "a")
    write_atomically(tmp_path / "b", "new")
    assert (tmp_path / "a").read_text() == "new"


def test_a_pipe_stays_a_pipe_and_its_reader_gets_the_text(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)) as reader:
        write_atomically(pipe, "new")
        assert (pipe.is_fifo(), reader.read()) == (True, "new")


@pytest.mark.parametrize("mode", [0o600, 0o664, 0o755])
def test_a_file_keeps_its_mode(tmp_path, mode):
    (path := tmp_path / "page.html").write_text("old")
    path.chmod(mode)
    write_atomically(path, "new")
    assert (stat.S_IMODE(path.stat().st_mode), path.read_text()) == (mode, "new")


def test_a_new_file_has_the_usual_mode(tmp_path):
    (tmp_path / "usual").write_text("")
    write_atomically(tmp_path / "new", "")
    assert (tmp_path / "new").stat().st_mode == (tmp_path / "usual").stat().st_mode


def test_a_folder_and_a_loop_of_links_are_refused(tmp_path):
    (tmp_path / "loop").symlink_to(tmp_path / "loop")
    for path in (tmp_path, tmp_path / "loop"):
        with pytest.raises(DeriveError, match="Cannot write"):
            write_atomically(path, "new")
    assert (tmp_path / "loop").is_symlink()
