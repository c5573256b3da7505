# PyInstaller's recipe for a folder that runs without Python. Build it with `python3 packaging/release.py bundle`.
import shutil
import sys
from importlib.metadata import version
from importlib.resources import files
from pathlib import Path

from PyInstaller.utils.hooks import collect_all, collect_data_files, collect_submodules, copy_metadata
from PySide6.QtGui import QImage

WINDOW_PROGRAM = "portapp-window"
WORKSPACE_TYPE = "local.portapp.workspace"
MAC_PROPERTIES = {
    # PyInstaller would infer these from the order of the programs, and a console program is background-only.
    "CFBundleExecutable": WINDOW_PROGRAM,
    "LSBackgroundOnly": False,
    "NSHighResolutionCapable": True,
    "UTExportedTypeDeclarations": [
        {
            "UTTypeIdentifier": WORKSPACE_TYPE,
            "UTTypeDescription": "PortApp workspace",
            "UTTypeConformsTo": ["public.json"],
            "UTTypeTagSpecification": {"public.filename-extension": ["portapp"]},
        }
    ],
    "CFBundleDocumentTypes": [
        {
            "CFBundleTypeName": "PortApp workspace",
            "CFBundleTypeRole": "Editor",
            "LSHandlerRank": "Owner",
            "LSItemContentTypes": [WORKSPACE_TYPE],
        },
        {
            # A vessel's files come with any ending. "Alternate" offers PortApp without making it their default.
            "CFBundleTypeName": "Instance, BAPLIE, MOVINS, CSV or Excel file",
            "CFBundleTypeRole": "Viewer",
            "LSHandlerRank": "Alternate",
            "LSItemContentTypes": ["public.json", "public.comma-separated-values-text", "public.data"],
        },
    ],
}

here = Path(SPECPATH)
drawing = Path(str(files("portapp.resources") / "icon.svg"))
icon = None
suffix = {"win32": ".ico", "darwin": ".icns"}.get(sys.platform)
if suffix:
    icon = str(Path(workpath, "portapp" + suffix))
    QImage(str(drawing)).scaled(256, 256).save(icon)

datas, binaries, modules = collect_all("ortools")
datas += collect_data_files("portapp.resources") + collect_data_files("tzdata")
datas += copy_metadata("numba") + copy_metadata("portapp")  # their versions are read at run time
analysis = Analysis(
    [str(here / "entry.py")],
    binaries=binaries,
    datas=datas,
    # The loader imports slow modules by name.
    hiddenimports=modules + collect_submodules("solvers") + collect_submodules("portapp"),
    excludes=["tkinter", "distributed", "dask", "pytest", "hypothesis", "mypy", "openpyxl", "matplotlib", "pyarrow"],
    # numba keeps compiled code only for functions whose source is a file, and the cache is keyed by the sources.
    module_collection_mode={"solvers": "py"},
)
archive = PYZ(analysis.pure)
# On Windows a program either has a console or has none, so the window gets a separate starter.
consoles = {"portapp": True}
if sys.platform != "linux":
    consoles[WINDOW_PROGRAM] = False
programs = [
    EXE(archive, analysis.scripts, [("X utf8", None, "OPTION")], name=name, console=console, icon=icon, exclude_binaries=True)
    for name, console in consoles.items()
]
folder = COLLECT(*programs, analysis.binaries, analysis.datas, name="portapp")
if sys.platform == "darwin":
    BUNDLE(folder, name="PortApp.app", icon=icon, version=version("portapp"), info_plist=MAC_PROPERTIES)
elif sys.platform == "linux":
    shutil.copy(drawing, Path(DISTPATH, "portapp", "portapp.svg"))
    for name in ("portapp.desktop", "add-to-menu.sh"):
        shutil.copy(here / name, Path(DISTPATH, "portapp"))
