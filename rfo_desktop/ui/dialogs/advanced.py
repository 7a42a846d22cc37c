"""The optimiser's settings, which a planner need never see."""

from __future__ import annotations

from PySide6.QtWidgets import QComboBox, QFormLayout, QSpinBox, QWidget

from rfo_desktop.engine.options import SOLVERS, available_cores
from rfo_desktop.ui.dialogs.messages import Dialog
from rfo_desktop.ui.preferences import Preferences
from rfo_desktop.ui.widgets import Label, having


class AdvancedDialog(Dialog):
    def __init__(self, parent: QWidget, preferences: Preferences) -> None:
        super().__init__(parent, "Advanced optimiser settings")
        self._preferences = preferences
        self.solver = QComboBox()
        for name, title in SOLVERS.items():
            self.solver.addItem(title, name)
        self.solver.setCurrentIndex(self.solver.findData(preferences.search_options().solver))
        self.threads = having(QSpinBox(), maximum=available_cores(), specialValueText="Every core")
        self.threads.setValue(preferences.get("search/threads", 0))
        self.seed = having(QSpinBox(), maximum=2**31 - 1, specialValueText="A new one each time")
        self.seed.setValue(preferences.get("search/seed", 0))
        form = QFormLayout()
        form.addRow("&Solver", self.solver)
        form.addRow("&Threads", self.threads)
        form.addRow("&Random seed", self.seed)
        self.lay_out(Label("Automatic finds the most profit. The rest is for research.", "muted"), form)

    def accept(self) -> None:
        self._preferences.set("search/solver", self.solver.currentData())
        self._preferences.set("search/threads", self.threads.value())
        self._preferences.set("search/seed", self.seed.value())
        super().accept()
