"""The main window."""

from typing_extensions import override

from portapp.ui.page.document_page import DocumentPage
from portapp.ui.shell.menus import Menus
from portapp.ui.shell.workspace_window import WorkspaceWindow
from portapp.workspace.document import Document
from solvers.core.result import SettingValues


class MainWindow(WorkspaceWindow):
    """The workspace's window, with its menus."""

    def __init__(self) -> None:
        super().__init__()
        self._menus = Menus(self)
        self.commands = self._menus.commands
        self.changed.connect(self._menus.update)
        self._menus.update()

    @override
    def _add_page(self, document: Document, settings: SettingValues | None = None) -> DocumentPage:
        page = super()._add_page(document, settings)
        page.open_wanted.connect(self.open_files)
        return page
