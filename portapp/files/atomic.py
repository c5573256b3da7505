"""Writes a file whole or not at all."""

import contextlib
import os
import secrets
import shutil
from pathlib import Path

from solvers import InputError


def write_bytes(path: Path, content: bytes) -> None:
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
        draft.replace(target)
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror or error}", str(path)) from None
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()
