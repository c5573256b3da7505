"""A save reaches the disk where the platform allows, and tells a file that is in use from other faults."""

import errno
import os
import stat
from pathlib import Path

import pytest

from portapp.files.atomic import FileInUseError, write_bytes
from solvers import InputError


def failing_with(number):
    def fail(*_):
        raise OSError(number, os.strerror(number))

    return fail


@pytest.mark.skipif(os.name == "nt", reason="Windows cannot open a folder")
def test_the_folder_is_synced_after_the_rename(tmp_path, monkeypatch):
    path = tmp_path / "plan.json"
    syncs = []
    monkeypatch.setattr(os, "fsync", lambda descriptor: syncs.append((os.fstat(descriptor).st_ino, path.exists())))
    write_bytes(path, b"new")
    assert syncs == [(path.stat().st_ino, False), (tmp_path.stat().st_ino, True)]


def test_a_folder_that_cannot_be_opened_is_no_fault(tmp_path, monkeypatch):
    with monkeypatch.context() as windows:
        windows.setattr(os, "open", failing_with(errno.EACCES))
        write_bytes(tmp_path / "plan.json", b"new")
    assert (tmp_path / "plan.json").read_bytes() == b"new"


def test_a_folder_that_cannot_be_synced_is_no_fault(tmp_path, monkeypatch):
    def sync_files_only(descriptor):
        if stat.S_ISDIR(os.fstat(descriptor).st_mode):
            raise OSError(errno.EINVAL, "Invalid argument")

    monkeypatch.setattr(os, "fsync", sync_files_only)
    write_bytes(tmp_path / "plan.json", b"new")
    assert (tmp_path / "plan.json").read_bytes() == b"new"


@pytest.mark.parametrize(("number", "in_use"), [(errno.EACCES, True), (errno.EBUSY, True), (errno.ENOSPC, False)])
def test_a_failed_rename_leaves_the_old_file(tmp_path, monkeypatch, number, in_use):
    path = tmp_path / "plan.csv"
    path.write_bytes(b"old")
    monkeypatch.setattr(Path, "replace", failing_with(number))
    with pytest.raises(InputError, match="cannot be written") as raised:
        write_bytes(path, b"new")
    assert isinstance(raised.value, FileInUseError) == in_use
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [b"old"]
