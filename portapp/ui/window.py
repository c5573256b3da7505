"""The main window."""

from portapp.ui.desk import Desk
from portapp.ui.menus import Menus


class MainWindow(Desk):
    def __init__(self) -> None:
        super().__init__()
        self._menus = Menus(self)
        self.commands = self._menus.commands
        self.changed.connect(self._menus.update)
        self._menus.update()
