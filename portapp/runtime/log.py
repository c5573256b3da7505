"""The window's log file. Not being able to write it is no reason to stop."""

import contextlib
import faulthandler
import logging
import platform
from logging.handlers import RotatingFileHandler
from pathlib import Path

from portapp.runtime import folders
from portapp.runtime.version import installed_version

log = logging.getLogger("portapp")
log.addHandler(logging.NullHandler())
_MOST_CHARACTERS_SHOWN = 100_000


def log_file() -> Path:
    """The current log, in the data folder; it need not exist."""
    return folders.data_folder() / "portapp.log"


def start_logging() -> None:
    """Send messages to the log file, and the stacks of a native crash to crashes.log."""
    logging.raiseExceptions = False
    with contextlib.suppress(OSError):
        log_file().parent.mkdir(parents=True, exist_ok=True)
        handler = RotatingFileHandler(log_file(), maxBytes=1_000_000, backupCount=1, encoding="utf-8", errors="replace")
        handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
        log.addHandler(handler)
        log.setLevel(logging.INFO)
        # A separate file, since an open one cannot be rotated on Windows.
        faulthandler.enable(log_file().with_name("crashes.log").open("a", encoding="utf-8"))
    log.info("Started %s with Python %s on %s", installed_version(), platform.python_version(), platform.system())


def latest_lines() -> str:
    """The end of the log, or a sentence that says there is none."""
    try:
        return log_file().read_text(encoding="utf-8", errors="replace")[-_MOST_CHARACTERS_SHOWN:]
    except OSError:
        return "Nothing has been logged."
