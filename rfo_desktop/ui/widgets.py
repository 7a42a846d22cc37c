"""Small widgets and shorthands. Text from a plan is always shown as it is, never as HTML or a mnemonic."""

from __future__ import annotations

import html
from collections.abc import Callable, Sequence
from typing import TypeVar

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QKeySequence, QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QApplication,
    QBoxLayout,
    QHBoxLayout,
    QLabel,
    QLayout,
    QLineEdit,
    QSizePolicy,
    QSplitter,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from rfo_desktop.ui import theme

W = TypeVar("W", bound=QWidget)
Keys = str | QKeySequence.StandardKey
STRETCH = None


def tip(text: str) -> str:
    """A tooltip takes anything that looks like HTML for HTML, so it is given real, escaped HTML."""
    return f"<qt>{html.escape(text).replace(chr(10), '<br>')}</qt>" if text else ""


def menu_text(text: str) -> str:
    return " ".join(text.replace("&", "&&").split())


def set_style(widget: QWidget, name: str, value: str) -> None:
    """Sets a property that the style sheet looks at."""
    if widget.property(name) != value:
        widget.setProperty(name, value)
        widget.style().unpolish(widget)
        widget.style().polish(widget)
        widget.update()


class Label(QLabel):
    def __init__(
        self, text: str = "", ink: str = "", scale: float = 1.0, bold: bool = False, wrap: bool = False
    ) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setText(text)
        self.setProperty("ink", ink)
        self.setWordWrap(wrap)
        if bold or scale != 1:
            self.set_font(scale, bold)

    def set_font(self, scale: float, bold: bool) -> None:
        font = QApplication.font()
        font.setPointSizeF(font.pointSizeF() * scale)
        font.setWeight(font.Weight.DemiBold if bold else font.Weight.Normal)
        self.setFont(font)

    def show_text(self, text: str, ink: str = "") -> None:
        self.setText(text)
        set_style(self, "ink", ink)


class ElidedLabel(Label):
    """Gives way when room is short, with its whole text in the tooltip."""

    def minimumSizeHint(self) -> QSize:
        return QSize(0, super().minimumSizeHint().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        rect = self.contentsRect()
        text = self.fontMetrics().elidedText(
            " ".join(self.text().split()), Qt.TextElideMode.ElideRight, rect.width() + 1
        )
        self.setToolTip(tip(self.text()) if text != self.text() else "")
        with QPainter(self) as painter:
            painter.setPen(self.palette().color(self.foregroundRole()))
            painter.drawText(rect, self.alignment(), text)


def action(
    parent: QWidget, text: str, slot: Callable[[], object], keys: Keys | Sequence[Keys] = (), icon: str = ""
) -> QAction:
    made = QAction(text, parent)
    shortcuts = []
    for key in [keys] if isinstance(keys, str | QKeySequence.StandardKey) else keys:
        shortcuts += [QKeySequence(key)] if isinstance(key, str) else QKeySequence.keyBindings(key)
    made.setShortcuts(list({shortcut.toString(): shortcut for shortcut in shortcuts}.values()))
    if shortcuts:
        made.setToolTip(f"{made.iconText()} ({shortcuts[0].toString(QKeySequence.SequenceFormat.NativeText)})")
    if icon:
        theme.set_icon(made, icon)
    made.triggered.connect(lambda: slot())
    return made


def local(made: QAction, widget: QWidget) -> QAction:
    """Its shortcut works only while the widget has the focus."""
    made.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
    made.setShortcutVisibleInContextMenu(True)
    widget.addAction(made)
    return made


def tool(made: QAction, text: bool = True) -> QToolButton:
    button = QToolButton()
    button.setDefaultAction(made)
    button.setIconSize(QSize(1, 1) * (button.fontMetrics().height() + 2))
    button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    if text:
        button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    return button


def _filled(layout: QBoxLayout, items: Sequence[QWidget | QLayout | None], margin: int, spacing: int) -> QBoxLayout:
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(spacing)
    for item in items:
        if item is STRETCH:
            layout.addStretch()
        elif isinstance(item, QLayout):
            layout.addLayout(item)
        elif item is not None:
            layout.addWidget(item)
    return layout


def across(*items: QWidget | QLayout | None, margin: int = 0, spacing: int = 6) -> QBoxLayout:
    return _filled(QHBoxLayout(), items, margin, spacing)


def down(*items: QWidget | QLayout | None, margin: int = 0, spacing: int = 6) -> QBoxLayout:
    return _filled(QVBoxLayout(), items, margin, spacing)


def labelled(text: str, field: QWidget) -> QBoxLayout:
    """The text's mnemonic leads to the field."""
    label = Label(text)
    label.setBuddy(field)
    return across(label, field)


def holding(layout: QLayout) -> QWidget:
    widget = QWidget()
    widget.setLayout(layout)
    return widget


def split(name: str, orientation: Qt.Orientation, *parts: tuple[QWidget, int]) -> QSplitter:
    """Each part with its share of the room. The name is the key under which the user's own shares are remembered."""
    splitter = QSplitter(orientation)
    splitter.setObjectName(name)
    splitter.setChildrenCollapsible(False)
    splitter.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
    for index, (widget, share) in enumerate(parts):
        splitter.addWidget(widget)
        splitter.setStretchFactor(index, share)
    splitter.setSizes([1000 * share for _, share in parts])
    return splitter


def search_box(hint: str) -> QLineEdit:
    box = QLineEdit(placeholderText=hint, clearButtonEnabled=True)
    box.setAccessibleName(hint)
    box.setMaximumWidth(17 * box.fontMetrics().height())
    box.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
    box.addAction(action(box, "Find", box.returnPressed.emit, icon="magnify"), QLineEdit.ActionPosition.LeadingPosition)
    return box


def finish_typing() -> None:
    """A shortcut or a tool button does not take the focus, so what is half typed would otherwise be left out."""
    focus = QApplication.focusWidget()
    if isinstance(focus, QLineEdit):
        focus.clearFocus()
        table = focus.parentWidget()
        (table if focus.isHidden() and table else focus).setFocus()


def having(widget: W, **properties: object) -> W:
    """Sets Qt properties by name. The constructors take them too, but their type stubs lack the inherited ones."""
    for name, value in properties.items():
        getattr(widget, f"set{name[0].upper()}{name[1:]}")(value)
    return widget
