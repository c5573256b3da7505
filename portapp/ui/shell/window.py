"""The main window."""

from portapp.ui.shell.menus import Menus
from portapp.ui.shell.workspace_window import WorkspaceWindow


class MainWindow(WorkspaceWindow):
    """The workspace's window, with its menus."""

    def __init__(self) -> None:
        super().__init__()
        self._menus = Menus(self)
        self.commands = self._menus.commands
        self.changed.connect(self._menus.update)
        self._menus.update()
