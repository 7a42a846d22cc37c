"""What can be done to the selected activity, from the chart, its menu and the Details panel."""

from __future__ import annotations

from collections.abc import Callable

from rfo_desktop.model.plan import Key, Mode
from rfo_desktop.model.verdict import Verdict
from rfo_desktop.ui.edits import bars
from rfo_desktop.ui.edits.change import Change, EditRefusedError
from rfo_desktop.ui.gantt.chart import Chart
from rfo_desktop.ui.session import Session


def editable_chart(session: Session) -> Chart:
    if session.previewing:
        raise EditRefusedError("The chart is following the optimiser. Press Stop to adjust it by hand.")
    if session.pending:
        raise EditRefusedError("The schedule is still being updated. Try again in a moment.")
    if session.current_chart is None:
        raise EditRefusedError("The schedule is not valid. Put its problems right before adjusting it.")
    return session.current_chart


def edit_bar(session: Session, label: str, edit: Callable[[Verdict], Change]) -> None:
    session.edit(label, lambda _: edit(editable_chart(session).verdict))


def choose_mode(session: Session, key: Key, mode: Mode) -> None:
    edit_bar(session, f"Change the mode of {key}", lambda verdict: bars.choose_mode(verdict, key, mode))


def next_mode(session: Session) -> None:
    chart, key = session.current_chart, session.selected
    if chart and isinstance(key, Key) and key in chart.spans:
        modes, now = bars.usable_modes(chart.verdict, key), chart.verdict.runs[key].mode
        if len(modes) > 1 and now in modes:
            choose_mode(session, key, modes[(modes.index(now) + 1) % len(modes)])
        else:
            session.told.emit(f"{key} has no other mode.", True)


def toggle_pin(session: Session) -> None:
    chart, key = session.chart, session.selected
    if chart is None or not isinstance(key, Key) or key not in chart.spans:
        return
    pinned = bars.is_pinned(chart.verdict.runs[key].task.activity)
    if pinned and chart is session.assessment.chart and not session.pending:
        session.edit(f"Unpin {key}", lambda change: bars.toggle_pin(chart.verdict, key))
    else:
        edit_bar(session, f"Pin {key}", lambda verdict: bars.toggle_pin(verdict, key))
