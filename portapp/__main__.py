import gc
import io
import sys


def main() -> None:
    if getattr(sys, "frozen", False):  # a study's processes start the bundle anew
        import multiprocessing

        multiprocessing.freeze_support()
    if isinstance(sys.stdout, io.TextIOWrapper):  # a name that the console's code page lacks is no reason to fail
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        from portapp import cli  # in here, so that Ctrl-C during the imports ends quietly too

        cli.main()
    except KeyboardInterrupt:
        sys.exit(130)
    finally:
        gc.freeze()  # a last collection over a large ship would only delay the exit


if __name__ == "__main__":
    main()
