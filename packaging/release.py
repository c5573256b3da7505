"""Builds a release, installs it outside the checkout, and tries the window and every command there.

python3 packaging/release.py installs    a wheel in dist/, and then `pip install git+file://...`
python3 packaging/release.py bundle      a folder in dist/ that runs without Python; without a screen, Xvfb is used
"""

import os
import shlex
import shutil
import subprocess
import sys
import tempfile
import time
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PATIENCE = 240  # seconds for one step; a first solve compiles
# Commands that need no compiled search, so that each way of installing can afford them all.
COMMANDS = """
methods
template move-list --out list.xlsx
import list.xlsx --cranes 2 --out call.json
solve call.json --method balance --out result.json --csv work.csv --picture plan.pdf --excel plan.xlsx
check call.json result.json
solve call.json --method balance --keep result.json --until 100
derive agv call.json result.json --out transport.json
generate loading --set jobs=20 --out loading.json
study loading.json --method tail --vary agvs=2,3 --out study.csv
follow call.json result.json
"""
EXAMPLES = "deep-sea-call", "loading", "agv", "yard-drmg"


def run(*command: object, folder: Path, **variables: str) -> str:
    """Return what a command printed, or end with that if it fails."""
    done = subprocess.run(
        list(map(str, command)), cwd=folder, env=os.environ | variables, capture_output=True, timeout=3 * PATIENCE
    )
    if done.returncode:
        sys.exit(
            f"{shlex.join(map(str, command))} failed:\n{(done.stdout + done.stderr).decode(errors='replace')[-3000:]}"
        )
    return done.stdout.decode(errors="replace")


def prepare(folder: Path) -> tuple[Path, Path]:
    """A repository with the checkout's files as they are, and the programs' folder of a new environment."""
    ignored = shutil.ignore_patterns(".*", "build", "dist", "*.egg-info", "__pycache__")
    source = Path(shutil.copytree(ROOT, folder / "source", ignore=ignored))
    for command in ("init", "add --all", "-c user.name=PortApp -c user.email= commit --message Release"):
        run("git", *command.split(), folder=source)
    run(sys.executable, "-m", "venv", folder / "venv", folder=folder)
    return source, folder / "venv" / ("Scripts" if os.name == "nt" else "bin")


def try_out(program: Path, folder: Path, home: Path, examples: tuple[str, ...], screen: dict[str, str]) -> None:
    """In a folder whose name has a space and an accent, with examples and icon from the installed copy."""
    folder = folder / "bay é"
    folder.mkdir(parents=True)
    is_bundle = program.parent.name == "portapp"
    installation = program.parent if is_bundle else program.parents[1]
    (resources,) = (path.parent for path in installation.rglob("portapp/resources/icon.svg"))
    version = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["version"]
    printed = run(program, "--version", folder=folder, PORTAPP_HOME=str(home)).strip()
    if printed != f"PortApp {version}":
        sys.exit(f"{program} calls itself {printed!r}, but the version is {version}.")
    window_program = program if is_bundle and sys.platform == "linux" else program.with_name("portapp-window")
    for line in COMMANDS.strip().splitlines():
        run(program, *line.split(), folder=folder, PORTAPP_HOME=str(home))
    for name in examples:
        seconds = solve_in_window(window_program, resources / "examples" / f"{name}.json", home, screen)
        print(f"  {name}: solved in the window after {seconds:.0f} s", flush=True)


def solve_in_window(program: Path, example: Path, home: Path, screen: dict[str, str]) -> float:
    """The seconds until the window's log tells of a plan."""
    log = home / "data" / "portapp.log"
    began = time.monotonic()
    shutil.rmtree(log.parent, ignore_errors=True)
    variables = os.environ | screen | {"PORTAPP_HOME": str(home)}
    with subprocess.Popen([program, "open", example, "--solve"], cwd=home, env=variables) as window:
        text = ""
        while (
            "Solved" not in text
            and "WARNING" not in text
            and window.poll() is None
            and time.monotonic() < began + PATIENCE
        ):
            time.sleep(0.2)
            text = log.read_text(encoding="utf-8") if log.exists() else ""
        alive = window.poll() is None
        window.kill()
    if not alive or "Solved" not in text or "WARNING" in text:
        sys.exit(f"The window did not solve {example.name}:\n{text}")
    return time.monotonic() - began


def installs(folder: Path) -> None:
    """Build a wheel into dist/, and try it and an install from git."""
    source, programs = prepare(folder)
    pip = programs / "python", "-m", "pip"
    run(*pip, "wheel", "--no-deps", "--wheel-dir", folder / "wheel", source, folder=folder)
    (ROOT / "dist").mkdir(exist_ok=True)
    wheel = shutil.copy(next((folder / "wheel").glob("*.whl")), ROOT / "dist")
    for way, requirement in (("wheel", wheel), ("git", f"git+{source.as_uri()}")):
        run(*pip, "uninstall", "--yes", "portapp", folder=folder)
        run(*pip, "install", requirement, folder=folder)
        print(f"Installed from {way}", flush=True)
        try_out(programs / "portapp", folder / way, folder / way, ("agv",), {"QT_QPA_PLATFORM": "offscreen"})


def bundle(folder: Path) -> None:
    """Build the bundle into dist/, and try it with an example of each kind."""
    source, programs = prepare(folder)
    run(programs / "python", "-m", "pip", "install", f"{source}[bundle]", folder=folder)
    options = "--noconfirm", "--distpath", ROOT / "dist", "--workpath", folder / "work"
    run(
        programs / "pyinstaller",
        *options,
        source / "packaging" / "portapp.spec",
        folder=folder,
        QT_QPA_PLATFORM="offscreen",
    )
    shutil.rmtree(programs.parent)  # so that the bundle cannot depend on it
    print(f"Built {ROOT / 'dist' / 'portapp'}", flush=True)
    try_out(ROOT / "dist" / "portapp" / "portapp", folder / "trial", folder / "trial", EXAMPLES, {})


if __name__ == "__main__":
    if len(sys.argv) != 2 or sys.argv[1] not in ("installs", "bundle"):
        sys.exit(__doc__)
    if sys.argv[1] == "bundle" and sys.platform == "linux" and "DISPLAY" not in os.environ:
        os.execvp("xvfb-run", ["xvfb-run", "--auto-servernum", sys.executable, *sys.argv])
    for name in ("PYTHONPATH", "QT_QPA_PLATFORM"):
        os.environ.pop(name, None)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        {"installs": installs, "bundle": bundle}[sys.argv[1]](Path(scratch))
