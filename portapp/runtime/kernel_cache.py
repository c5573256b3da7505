"""The folders of compiled kernels: which belongs to this install, and which nobody needs any more."""

import atexit
import contextlib
import hashlib
import os
import re
import shutil
import sys
import time
from importlib.metadata import version
from pathlib import Path

if sys.platform != "win32":
    import fcntl

_KEPT_SECONDS = 30 * 24 * 3600
_STAMP = "last-used"  # a file that every process which uses the folder touches and holds open
_FOLDER_NAME = re.compile(r"kernels-[0-9a-f]{16}(\.old)?")
# Parsing the sources would add a tenth of a second to every start. A test holds these patterns against the parser.
_FROM_IMPORT = re.compile(r"from (solvers[\w.]*) import (\([^)]*|.*)")
_PLAIN_IMPORT = re.compile(r"import (solvers[\w.]*)")


def folder_name(library: Path) -> str:
    """A name that changes whenever the compiled code could. numba itself only notices edits in a kernel's file."""
    digest = hashlib.sha256(f"{sys.version} {version('numba')}".encode())
    for path, source in sorted(kernel_sources(library).items()):
        digest.update(repr((str(path), path.stat().st_mtime)).encode() + source.encode())
    if getattr(sys, "frozen", False):  # there numba judges a cache by the executable
        digest.update(repr((sys.executable, Path(sys.executable).stat().st_mtime)).encode())
    return f"kernels-{digest.hexdigest()[:16]}"


def kernel_sources(library: Path) -> dict[Path, str]:
    """The text of each kernel file, and of each module of the library that they import, directly or not."""
    files = {".".join(path.relative_to(library.parent).with_suffix("").parts): path for path in library.rglob("*.py")}
    sources: dict[str, str] = {}
    unread = [module for module in files if module.endswith("_kernel")]
    while unread:
        module = unread.pop()
        if module in files and module not in sources:
            sources[module] = files[module].read_text(encoding="utf-8")
            unread += _possible_imports(sources[module])
    return {files[module]: source for module, source in sources.items()}


def _possible_imports(source: str) -> list[str]:
    """Dotted names, of which those that match a file are modules."""
    modules = _PLAIN_IMPORT.findall(source)
    for module, names in _FROM_IMPORT.findall(source):
        modules += [module, *(f"{module}.{name}" for name in re.findall(r"\w+", names))]
    return [*modules, *(f"{module}.__init__" for module in modules)]


def claim(folder: Path) -> None:
    """Keep the folder from being removed while this process lives, and for a month after."""
    with contextlib.suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
        _touch(folder / _STAMP)
        atexit.register(_touch, folder / _STAMP)
        descriptor = os.open(folder / _STAMP, os.O_RDWR)  # closed by the system, however the process ends
        if sys.platform != "win32":
            fcntl.flock(descriptor, fcntl.LOCK_SH | fcntl.LOCK_NB)


def _touch(path: Path) -> None:
    with contextlib.suppress(OSError):
        path.touch()


def remove_unused(cache: Path) -> None:
    """Remove the kernel folders that no process has claimed and none has used for a month."""
    for folder in list(cache.glob("kernels-*")):
        with contextlib.suppress(OSError):
            is_ours = _FOLDER_NAME.fullmatch(folder.name) and folder.is_dir() and not folder.is_symlink()
            if is_ours and time.time() - _last_use(folder) > _KEPT_SECONDS:
                _remove_unless_claimed(folder)


def _last_use(folder: Path) -> float:
    if (folder / _STAMP).exists():
        return (folder / _STAMP).stat().st_mtime
    # The first release leaves no stamp, so the times at which its files were read must do.
    files = [path.stat() for path in folder.rglob("*") if path.is_file()]
    return max((max(file.st_atime, file.st_mtime) for file in files), default=folder.stat().st_mtime)


def _remove_unless_claimed(folder: Path) -> None:
    """Raises OSError if it is claimed: by the lock, or on Windows since a folder with an open file keeps its name."""
    with contextlib.ExitStack() as stack:
        if sys.platform != "win32" and (folder / _STAMP).exists():
            fcntl.flock(stack.enter_context((folder / _STAMP).open("r+b")), fcntl.LOCK_EX | fcntl.LOCK_NB)
        retired = folder.rename(folder.with_suffix(".old"))  # so that half a cache is never taken for a whole
    shutil.rmtree(retired)
