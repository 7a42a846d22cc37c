"""What benchmarks/endurance.py measures over 200 rounds, in two."""

import gc
import threading

from PySide6.QtCore import QEvent, QObject

from rfo_desktop.model.plan import Activity, Project
from tests.support import activity, key, mode, plan

MARK = "Seen only in this test"


def use_and_close(planner):
    work = (activity(name, mode(10, Mill=1), name=MARK) for name in ("10", "20", "B!10"))
    planner.open(plan(*work, projects=[Project("A", due=10, penalty=1)]))
    planner.optimise()
    planner.drag(key("10"), 5)
    for shortcut in ("F9", "F11", "Ctrl+M"):
        planner.press(shortcut)
        planner.settle()
    planner.click(planner.window.schedule.answers.moved.remember)
    planner.click(planner.tab("Promise").ask)
    planner.settle()
    planner.tab("Profit")
    planner.cell(planner.tab("Activities").activities.view, 0, "Duration")
    planner.type("20\n")
    planner.window.files.autosave.save_now()
    planner.answers.append("Don't save")
    planner.press("Ctrl+W")
    planner.app.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    return len(planner.window.findChildren(QObject)), threading.active_count()


def test_a_closed_plan_is_freed_and_leaves_no_object_or_thread_behind(planner):
    def freed():
        gc.collect()
        return not any(type(held) is Activity and held.name == MARK for held in gc.get_objects())

    planner.evaluations = 200
    first = use_and_close(planner)
    assert use_and_close(planner) == first
    planner.qtbot.waitUntil(freed)  # the autosave may still be writing it
