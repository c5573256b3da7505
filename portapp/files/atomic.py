"""Writes a file whole or not at all."""

import contextlib
import errno
import os
import secrets
import shutil
from pathlib import Path

from solvers import InputError


class FileInUseError(InputError):
    """A file cannot be replaced just now, as on Windows while Excel has it open."""


def write_bytes(path: Path, content: bytes) -> None:
    """Write a draft and rename it, so that a crash or a power cut leaves either the old content or the new."""
    target = Path(os.path.realpath(path))  # through a link, so that the link survives
    draft = target.with_name(f".{target.name[:100]}.{secrets.token_hex(4)}.part")
    try:
        if path.exists() and not path.is_file():  # a pipe or a device cannot be replaced
            path.write_bytes(content)
            return
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            if not os.access(target, os.W_OK):
                raise PermissionError(0, "the file is read-only")
            shutil.copymode(target, draft)
        try:
            draft.replace(target)
        except OSError as error:
            if isinstance(error, PermissionError) or error.errno == errno.EBUSY:  # the latter on a Windows share
                cause = f"cannot be written: {error.strerror or error}. Is it open in another program?"
                raise FileInUseError(cause, str(path)) from None
            raise
        _sync_folder(target.parent)
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror or error}", str(path)) from None
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def _sync_folder(folder: Path) -> None:
    """A rename is on the disk only once its folder is. Windows and some file systems cannot sync a folder."""
    with contextlib.suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
