"""What the window shows while no plan is open."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QApplication, QGridLayout, QLabel, QPushButton, QScrollArea, QToolButton, QWidget

from rfo_desktop.ui import theme
from rfo_desktop.ui.widgets import STRETCH, ElidedLabel, Label, across, down, having, holding, tip


def _card(command: QAction, explanation: str) -> QPushButton:
    title = command.text().replace("&", "").removesuffix("...")
    card = having(QPushButton(), accessibleName=title, cursor=Qt.CursorShape.PointingHandCursor, autoDefault=True)
    card.setProperty("card", True)
    card.clicked.connect(command.trigger)
    em = card.fontMetrics().height()
    picture = having(QToolButton(), iconSize=QSize(2 * em, 2 * em), focusPolicy=Qt.FocusPolicy.NoFocus)
    picture.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
    theme.set_icon(picture, command.property("icon_name"), "accent")
    words = down(
        STRETCH,
        Label(title, bold=True, scale=1.1),
        Label(explanation, "muted", wrap=True),
        STRETCH,
        spacing=1,
    )
    layout = across(picture, words, margin=8)
    layout.setStretch(1, 1)
    card.setLayout(layout)
    card.setFixedSize(21 * em, int(4.8 * em))
    return card


class StartPage(QScrollArea):
    def __init__(self, choices: Sequence[tuple[QAction, str]], open_file: Callable[[Path], None]) -> None:
        super().__init__()
        having(self, widgetResizable=True, frameShape=QScrollArea.Shape.NoFrame)
        self._open_file = open_file
        logo = QLabel(pixmap=QApplication.windowIcon().pixmap(QSize(56, 56), self.devicePixelRatio()))
        name = down(
            Label("RFO Desktop", scale=2, bold=True),
            Label("The most profitable schedule for your shop's orders", "muted"),
            spacing=0,
        )
        self.cards = [_card(*choice) for choice in choices]
        grid = QGridLayout()
        grid.setSpacing(10)
        for index, card in enumerate(self.cards):
            grid.addWidget(card, *divmod(index, 2))
        self._recent = down(spacing=0)
        self.recent_links: list[QWidget] = []
        hint = Label("You can also drop a workbook or a plan on this window.", "muted")
        column = down(STRETCH, across(logo, name, STRETCH, spacing=14), grid, self._recent, hint, STRETCH, spacing=16)
        self.setWidget(holding(across(STRETCH, column, STRETCH, margin=12)))

    def list_recent(self, paths: Sequence[Path]) -> None:
        for old in self.recent_links:
            old.hide()
            old.deleteLater()
        self.recent_links = [Label("Recent", bold=True)] if paths else []
        for path in paths[:5]:
            link = having(QPushButton(), toolTip=tip(str(path)), flat=True, accessibleName=path.name, autoDefault=True)
            link.setCursor(Qt.CursorShape.PointingHandCursor)
            link.setLayout(
                across(
                    ElidedLabel(path.name, "accent"),
                    ElidedLabel(str(path.parent), "muted"),
                    STRETCH,
                    margin=3,
                    spacing=12,
                )
            )
            link.clicked.connect(partial(lambda path, *_: self._open_file(path), path))
            self.recent_links.append(link)
        for widget in self.recent_links:
            self._recent.addWidget(widget)
