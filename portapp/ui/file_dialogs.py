"""Asking for files. Each dialog starts in the folder that was used last."""

import re
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QFileDialog, QWidget

from portapp.workspace import preferences


def ask_to_open(parent: QWidget, title: str) -> list[Path]:
    """No filter by name: vessel files come with any suffix, and are recognised by their content."""
    names, _ = QFileDialog.getOpenFileNames(parent, title, _folder())
    if names:
        preferences.remember("folder", str(Path(names[0]).parent))
    return [Path(name) for name in names]


def ask_for_folder(parent: QWidget, title: str) -> Path | None:
    """None if the planner cancels."""
    name = QFileDialog.getExistingDirectory(parent, title, _folder())
    return Path(name) if name else None


def ask_to_save(parent: QWidget, title: str, name: str, filters: Sequence[str]) -> tuple[Path, str] | None:
    """The path, and the filter that was chosen. Each filter names one suffix, which is added if missing."""
    dialog = QFileDialog(parent, title, _folder())
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setNameFilters(list(filters))

    def use_suffix(chosen: str) -> None:
        dialog.setDefaultSuffix(chosen.rsplit(".", 1)[1].rstrip(")"))

    use_suffix(filters[0])
    dialog.filterSelected.connect(use_suffix)
    dialog.selectFile(re.sub(r'[\\/:*?"<>|.\x00-\x1f]+', " ", name).strip()[:100])
    chosen = (Path(dialog.selectedFiles()[0]), dialog.selectedNameFilter()) if dialog.exec() else None
    dialog.deleteLater()
    if chosen:
        preferences.remember("folder", str(chosen[0].parent))
    return chosen


def dropped_files(event: QDropEvent) -> list[Path]:
    """What is dragged or dropped; nothing unless all of it is files on this computer."""
    urls = event.mimeData().urls()
    return [Path(url.toLocalFile()) for url in urls] if all(url.isLocalFile() for url in urls) else []


def _folder() -> str:
    return preferences.recall("folder", str(Path.home()))
