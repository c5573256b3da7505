"""Sets up what PortApp needs, with the standard library alone, and runs it.

python3 packaging/start.py                 open the window
python3 packaging/start.py solve ...       any other portapp command, or a file to open
python3 packaging/start.py test [ARGS]     the tests
python3 packaging/start.py lint            ruff, mypy and import-linter
python3 packaging/start.py setup           only install
"""

import ctypes
import hashlib
import os
import shlex
import shutil
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
PROGRAMS = VENV / ("Scripts" if os.name == "nt" else "bin")
WITHOUT_QT = {
    "solve",
    "check",
    "generate",
    "import",
    "derive",
    "follow",
    "study",
    "template",
    "methods",
    "lint",
    "-h",
    "--help",
    "--version",
}

# Each library that Qt loads, and the Debian package that has it.
QT_LIBRARIES = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libfontconfig.so.1": "libfontconfig1",
    "libdbus-1.so.3": "libdbus-1-3",
    "libxkbcommon.so.0": "libxkbcommon0",
}
X11_LIBRARIES = {
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
}


def main(arguments: list[str]) -> int:
    """Install what the command needs, run it, and return its exit code."""
    if sys.version_info < (3, 11):  # noqa: UP036  (this script runs before any version is enforced)
        sys.exit(f"PortApp needs Python 3.11 or later; this is {sys.version.split()[0]}.")
    command = arguments[0] if arguments else ""
    if sys.platform == "linux" and (command not in WITHOUT_QT or "--picture" in arguments):
        on_x11 = command == "setup" or (command != "test" and "DISPLAY" in os.environ)
        provide_libraries(QT_LIBRARIES | X11_LIBRARIES if on_x11 else QT_LIBRARIES)
    provide_packages(for_development=command in ("test", "lint"))
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl-C is for the program, which keeps its best plan
    if command == "test":
        return run("python", "-m", "pytest", *(arguments[1:] or ["--numprocesses=2"]), folder=ROOT)
    if command == "lint":
        checks = (["ruff", "check", "."], ["ruff", "format", "--check", "."], ["mypy"], ["lint-imports"])
        return max(run(*check, folder=ROOT) for check in checks)
    return 0 if command == "setup" else run("portapp", *arguments)


def run(program: str, *arguments: str, folder: Path | None = None) -> int:
    """Run a program of the environment. Death by a signal gives the exit code that a shell would."""
    code = subprocess.call([str(PROGRAMS / program), *arguments], cwd=folder)
    return code if code >= 0 else 128 - code


def provide_packages(for_development: bool) -> None:
    """Installs again only when the requirements, the folder or Python have changed."""
    recipe = (ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT) + sys.version.encode()
    wanted = hashlib.sha256(recipe).hexdigest()
    stamp = VENV / "installed.txt"
    installed = stamp.read_text().split() if stamp.exists() else []
    if wanted in installed and (not for_development or "dev" in installed):
        return
    print("Installing PortApp's Python packages into .venv (once; about a minute)...", file=sys.stderr, flush=True)
    if wanted not in installed:
        make_venv = [sys.executable, "-m", "venv", "--clear", str(VENV)]
        if subprocess.call(make_venv, stdout=subprocess.DEVNULL):
            # Debian ships Python without the part that puts pip into a venv.
            install_system_packages([f"python3.{sys.version_info.minor}-venv"], [])
            subprocess.check_call(make_venv)
    target = ".[dev]" if for_development else "."
    if run("python", "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-e", target, folder=ROOT):
        sys.exit("The packages could not be installed; see pip's message above.")
    stamp.write_text(f"{wanted} dev" if for_development else wanted)


def provide_libraries(libraries: dict[str, str]) -> None:
    """Install the system packages of those libraries that do not load."""
    missing = [name for name in libraries if not loads(name)]
    if missing:
        install_system_packages([libraries[name] for name in missing] + ["fonts-dejavu-core"], missing)


def loads(library: str) -> bool:
    """Whether the system has a shared library, and all that it needs."""
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def install_system_packages(debian_names: list[str], libraries: list[str]) -> None:
    """As root, or where sudo needs no password. Otherwise ends with the command to run."""
    rpm_tool = next(filter(shutil.which, ("dnf", "zypper")), None)
    if shutil.which("apt-get"):
        commands = [["apt-get", "update"], ["apt-get", "install", "-y", "--no-install-recommends", *debian_names]]
    elif libraries and rpm_tool:
        commands = [[rpm_tool, "install", "-y", *(f"{name}()(64bit)" for name in libraries)]]
    else:
        sys.exit(f"Install {', '.join(libraries or debian_names)} with your package manager, then try again.")
    prefix = [] if os.geteuid() == 0 else ["sudo", "-n"]
    if not prefix or (shutil.which("sudo") and not subprocess.call([*prefix, "true"], stderr=subprocess.DEVNULL)):
        print("Installing system packages:", *debian_names, file=sys.stderr, flush=True)
        quiet = os.environ | {"DEBIAN_FRONTEND": "noninteractive"}
        codes = [subprocess.call(prefix + command, env=quiet, stdout=subprocess.DEVNULL) for command in commands]
        if codes[-1] == 0:
            return
    line = " && ".join(f"sudo {shlex.join(command)}" for command in commands)
    sys.exit(f"PortApp needs system packages that are missing. Run this, then try again:\n\n    {line}\n")


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
