"""Where `portapp`, `portapp-window`, `python -m portapp` and the bundle start."""

import gc
import io
import os
import sys
from pathlib import Path


def main() -> None:
    """Run the command in `sys.argv`, with or without a console."""
    _prepare_streams()
    if getattr(sys, "frozen", False):  # a study's processes start the bundle anew
        import multiprocessing

        multiprocessing.freeze_support()
    try:
        from portapp import cli  # in here, so that Ctrl-C during the imports ends quietly too

        cli.main()
    except KeyboardInterrupt:
        sys.exit(130)
    finally:
        gc.freeze()  # a last collection over a large ship would only delay the exit


def _prepare_streams() -> None:
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:  # on Windows, without a console; libraries write to them regardless
            setattr(sys, name, Path(os.devnull).open("w", encoding="utf-8", errors="replace"))  # noqa: SIM115
    if isinstance(sys.stdout, io.TextIOWrapper):  # a name that the console's code page lacks is no reason to fail
        sys.stdout.reconfigure(errors="backslashreplace")


if __name__ == "__main__":
    main()
