"""The cache of compiled kernels: its name, who compiles, and when it is removed."""

import ast
import contextlib
import os
import subprocess
import sys
import time
from pathlib import Path

import pytest

import solvers
from portapp.runtime import kernel_cache

LIBRARY = Path(solvers.__file__).parent
LONG_AGO = time.time() - 40 * 24 * 3600
# Stands in for a kind's search: it notes each start, and "compiles" until the test lets it end.
SLOW_SEARCH = """
import os, pathlib, time
def warm_up():
    folder = pathlib.Path(__file__).parent
    with (folder / "compilers").open("a") as notes:
        print(os.getpid(), file=notes)
    deadline = time.monotonic() + 120
    while not (folder / "finish").exists() and time.monotonic() < deadline:
        time.sleep(0.05)
"""
# As a bundle does, this script calls itself to compile.
WINDOW = """
import subprocess, sys
from pathlib import Path
from portapp.runtime import kernels
kernels._has_kernels = lambda module: True
if sys.argv[1:]:
    kernels.compile_here("slow_search", Path(sys.argv[1]))
else:
    kernels._run_compiler = lambda module, marker: subprocess.run([sys.executable, __file__, marker])
    print("ready", flush=True)
    kernels._fill_cache("slow_search")
"""


@contextlib.contextmanager
def python(*arguments, home):
    variables = os.environ | {"PORTAPP_HOME": str(home), "PYTHONPATH": str(LIBRARY.parent)}
    with subprocess.Popen([sys.executable, *arguments], env=variables, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield process
        finally:
            process.kill()


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@pytest.fixture
def library(tmp_path):
    sources = {
        "a_kernel.py": "from solvers.quay.limits import MOST\nfrom solvers.quay import (\n    sizes,\n)\n",
        "quay/__init__.py": "",
        "quay/limits.py": "import solvers.units\nMOST = solvers.units.TICK\n",
        "quay/sizes.py": "",
        "units.py": "TICK = 1\n",
        "report.py": "",
    }
    for name, source in sources.items():
        path = tmp_path / "solvers" / name
        path.parent.mkdir(exist_ok=True)
        path.write_text(source)
    return tmp_path / "solvers"


@pytest.mark.parametrize("edited", ["a_kernel.py", "quay/limits.py", "quay/sizes.py", "units.py", "report.py"])
def test_the_name_follows_whatever_a_kernel_imports(library, edited):
    before = kernel_cache.folder_name(library)
    path = library / edited
    times = path.stat().st_atime_ns, path.stat().st_mtime_ns
    path.write_text(path.read_text() + "TICK = 2\n")
    os.utime(path, ns=times)
    assert (kernel_cache.folder_name(library) == before) == (edited == "report.py")


def test_the_name_follows_a_bundles_program(library, tmp_path, monkeypatch):
    program = tmp_path / "portapp"
    program.touch()
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    monkeypatch.setattr(sys, "executable", str(program))
    before = kernel_cache.folder_name(library)
    os.utime(program, (LONG_AGO, LONG_AGO))
    assert kernel_cache.folder_name(library) != before


def test_the_scan_misses_no_import_that_the_parser_finds():
    sources = kernel_cache.kernel_sources(LIBRARY)
    assert LIBRARY / "core" / "running" / "compiled.py" in sources
    for source in sources.values():
        for node in ast.walk(ast.parse(source)):
            modules = []
            if isinstance(node, ast.ImportFrom):
                assert node.level == 0, "the scan does not follow relative imports"
                modules = [node.module, *(f"{node.module}.{alias.name}" for alias in node.names)]
            elif isinstance(node, ast.Import):
                modules = [alias.name for alias in node.names]
            for module in modules:
                path = LIBRARY.parent / f"{module.replace('.', '/')}.py"
                assert path in sources or not path.is_file()


def test_naming_the_cache_imports_nothing_slow(tmp_path):
    script = "import sys, portapp.kernels as k; k.use_user_cache(); print({'numba', 'filelock'} & set(sys.modules))"
    with python("-c", script, home=tmp_path) as process:
        assert process.stdout.read().strip() == "set()"


@pytest.mark.parametrize("killed", ["nobody", "window", "compiler"])
def test_one_process_compiles_at_a_time(tmp_path, killed):
    def compilers():
        return (tmp_path / "compilers").read_text().split()

    (tmp_path / "compilers").touch()
    (tmp_path / "slow_search.py").write_text(SLOW_SEARCH)
    (tmp_path / "window.py").write_text(WINDOW)
    with contextlib.ExitStack() as stack:
        stack.callback((tmp_path / "finish").touch)
        first = stack.enter_context(python(tmp_path / "window.py", home=tmp_path))
        wait_until(compilers)
        waiting = [stack.enter_context(python(tmp_path / "window.py", home=tmp_path)) for _ in range(2)]
        assert [window.stdout.readline() for window in waiting] == ["ready\n"] * 2
        if killed == "window":
            first.kill()
        elif killed == "compiler":
            os.kill(int(compilers()[0]), 9)
            wait_until(lambda: len(compilers()) == 2)
        time.sleep(2)
        assert [window.poll() for window in waiting] == [None, None]
        (tmp_path / "finish").touch()
        assert [window.wait(120) for window in waiting] == [0, 0]
    assert len(compilers()) == (2 if killed == "compiler" else 1)
    assert len(list(tmp_path.glob("cache/kernels-*/slow_search.done"))) == 1


def test_a_solve_that_waits_for_the_compiler_can_be_stopped(tmp_path):
    script = """
import os, threading, filelock, solvers
from portapp.kernels import use_user_cache
use_user_cache()
modules = solvers.api.KINDS["yard"].kernels
locks = [filelock.FileLock(f"{os.environ['NUMBA_CACHE_DIR']}/{module}.starting") for module in modules]
held = [lock.acquire() for lock in locks]
cancel = solvers.Cancel()
threading.Timer(2, cancel.set).start()
solvers.solve(solvers.generate("yard"), stop=cancel)
print("stopped", flush=True)
os._exit(0)  # an orderly exit would free the locks first
"""
    with python("-c", script, home=tmp_path) as process:
        assert process.communicate(timeout=120)[0] == "stopped\n"
    assert list(tmp_path.rglob("*.compiling")) == []


def cache_with(folder, file_name, read_at=LONG_AGO, written_at=LONG_AGO):
    folder.mkdir(parents=True)
    (folder / file_name).touch()
    os.utime(folder / file_name, (read_at, written_at))
    return folder


def test_only_caches_unused_for_a_month_are_removed(tmp_path):
    now = time.time()
    kept = {
        cache_with(tmp_path / f"kernels-{1:016}", "last-used", written_at=now),
        cache_with(tmp_path / f"kernels-{2:016}", "of-the-first-release.nbi", read_at=now),
        cache_with(tmp_path / "kernels-of-another-program", "notes"),
    }
    cache_with(tmp_path / f"kernels-{3:016}", "last-used")
    cache_with(tmp_path / f"kernels-{4:016}", "of-the-first-release.nbi")
    cache_with(tmp_path / f"kernels-{5:016}.old", "half-removed.nbi")
    kernel_cache.remove_unused(tmp_path)
    assert set(tmp_path.iterdir()) == kept


def test_a_cache_is_kept_while_its_process_lives(tmp_path):
    script = "import time, portapp.kernels as k; k.use_user_cache(); print(flush=True); time.sleep(120)"
    with python("-c", script, home=tmp_path) as process:
        process.stdout.readline()
        (stamp,) = tmp_path.glob("cache/kernels-*/last-used")
        os.utime(stamp, (LONG_AGO, LONG_AGO))
        kernel_cache.remove_unused(tmp_path / "cache")
        assert stamp.exists()
    kernel_cache.remove_unused(tmp_path / "cache")
    assert list((tmp_path / "cache").iterdir()) == []


def test_the_commands_the_window_and_a_first_plan_wait_for_no_heavy_library():
    modules = "portapp.cli, portapp.ui.shell.window, solvers.quay.methods.auto.portfolio"
    script = f"import sys, {modules}; print({{'numba', 'ortools'}} & set(sys.modules))"
    printed = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert printed.strip() == "set()"
