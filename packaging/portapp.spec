# PyInstaller's recipe for a folder that runs without Python. Build it with `python3 packaging/release.py bundle`.
import shutil
import sys
from importlib.resources import files
from pathlib import Path

from PyInstaller.utils.hooks import collect_all, collect_data_files, collect_submodules, copy_metadata
from PySide6.QtGui import QImage

here, drawing = Path(SPECPATH), Path(str(files("portapp.resources") / "icon.svg"))
icon = None
if suffix := {"win32": ".ico", "darwin": ".icns"}.get(sys.platform):
    icon = str(Path(workpath, "portapp" + suffix))
    QImage(str(drawing)).scaled(256, 256).save(icon)

datas, binaries, modules = collect_all("ortools")
analysis = Analysis(
    [str(here / "entry.py")],
    binaries=binaries,
    datas=datas + collect_data_files("portapp.resources") + collect_data_files("tzdata") + copy_metadata("numba"),
    # The methods are imported by name.
    hiddenimports=modules + collect_submodules("solvers") + collect_submodules("portapp"),
    excludes=["tkinter", "distributed", "dask", "pytest", "hypothesis", "mypy", "openpyxl", "matplotlib", "pyarrow"],
    # numba keeps compiled code only for functions whose source is a file.
    module_collection_mode={"solvers": "py"},
)
archive = PYZ(analysis.pure)
# On Windows a program either has a console or has none, so the window gets a starter of its own.
consoles = {"portapp": True} | ({} if sys.platform == "linux" else {"portapp-window": False})
programs = [
    EXE(archive, analysis.scripts, [("X utf8", None, "OPTION")], name=name, console=console, icon=icon, exclude_binaries=True)
    for name, console in consoles.items()
]
folder = COLLECT(*programs[::-1], analysis.binaries, analysis.datas, name="portapp")
if sys.platform == "darwin":
    BUNDLE(folder, name="PortApp.app", icon=icon)
elif sys.platform == "linux":
    shutil.copy(drawing, Path(DISTPATH, "portapp", "portapp.svg"))
    for name in ("portapp.desktop", "add-to-menu.sh"):
        shutil.copy(here / name, Path(DISTPATH, "portapp"))
