"""The window's log file. Not being able to write it is no reason to stop."""

import contextlib
import faulthandler
import logging
import platform
from logging.handlers import RotatingFileHandler
from pathlib import Path

from portapp.runtime import folders

log = logging.getLogger("portapp")
log.addHandler(logging.NullHandler())
_SHOWN = 100_000  # characters


def log_file() -> Path:
    return folders.data_folder() / "portapp.log"


def start_logging() -> None:
    logging.raiseExceptions = False
    with contextlib.suppress(OSError):
        log_file().parent.mkdir(parents=True, exist_ok=True)
        handler = RotatingFileHandler(log_file(), maxBytes=1_000_000, backupCount=1, encoding="utf-8", errors="replace")
        handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
        log.addHandler(handler)
        log.setLevel(logging.INFO)
        # A file of its own, since an open one cannot be rotated on Windows.
        faulthandler.enable(log_file().with_name("crashes.log").open("a", encoding="utf-8"))
    log.info("Started with Python %s on %s", platform.python_version(), platform.system())


def latest_lines() -> str:
    try:
        return log_file().read_text(encoding="utf-8", errors="replace")[-_SHOWN:]
    except OSError:
        return "Nothing has been logged."
