from datetime import date, datetime

import pytest

from tests.files.importing.books import book, errors, sheet, told, work

# Design is the summary of Layout and Detail, and Make of Mill.
PHASES = ["2: 480", "3 <2: 960", "5 <2 <3: 480"]


@pytest.mark.parametrize(
    "table",
    [
        "ID|Name|Duration|Predecessors|Outline Level\n"
        "1|Design|3 days||1\n2|Layout|1 day?||2\n3|Detail|2 days|2|2\n4|Make|1 day|1|1\n5|Mill|8 hrs||2",
        "ID|WBS|Task Name|Duration|Predecessors\n"
        "1|1|Design|3d\n2|1.1|Layout|1d\n3|1.2|Detail|2d|2\n4|2|Make|1d|1\n5|2.1|Mill|1d",
        "Task Name|Duration|Predecessors\nDesign|3d\n___Layout|1d\n___Detail|2d|2\nMake|1d|1\n___Mill|1d",
        "ID|Name|Duration|Predecessors|Summary\n"
        "1|Design|3d||Yes\n2|Layout|1d||No\n3|Detail|2d|2|No\n4|Make|1d|1|Yes\n5|Mill|1d||No",
        "Nr.|Aktiv|Name|Dauer|Vorgänger|Gliederungsebene\n"
        "1|Ja|a|3 Tage||1\n2|Ja|b|1 Tag||2\n3|Ja|c|2 Tage?|2EA|2\n4|Ja|d|1 Tag|1|1\n5|Ja|e|8 Std.||2",
        "N°|Actif|Nom|Durée|Prédécesseurs|Niveau hiérarchique\n"
        "1|Oui|a|3 jours||1\n2|Oui|b|1 jour||2\n3|Oui|c|0,4 sm|2FD|2\n4|Oui|d|1 j|1|1\n5|Oui|e|8 hr||2",
        "Id|Activo|Nombre|Duración|Predecesoras|Nivel de esquema\n"
        "1|Sí|a|3 días||1\n2|Sí|b|1 día||2\n3|Sí|c|2 días|2FC|2\n4|Sí|d|1 día|1|1\n5|Sí|e|8 horas||2",
        "标识号|活动|名称|工期|前置任务|大纲级别\n"
        "1|是|a|3 个工作日||1\n2|是|b|1 个工作日||2\n3|是|c|2 天|2|2\n4|是|d|1 天|1|1\n5|是|e|8 工时||2",
    ],
)
def test_summaries_are_not_activities_and_their_links_bind_all_below(table):
    loaded = sheet(table)
    assert work(loaded) == PHASES
    assert "summary rows" in told(loaded)


def test_dotted_ids_under_a_row_with_no_duration():
    loaded = sheet("ID|Task|Days|Pred\n1|Design\n1.1|a|1\n1.2|b|1|1.1\n2|Make|1|1")
    assert work(loaded) == ["1.1: 480", "1.2 <1.1: 480", "2 <1.1 <1.2: 480"]


def test_a_dotted_id_does_not_make_a_summary_of_real_work():
    assert work(sheet("ID|Task|Days\n2|Mill|1\n2.1|Deburr|1")) == ["2: 480", "2.1: 480"]


def test_a_stray_space_is_not_an_outline():
    assert len(work(sheet("Task|Days\nCut|1\n_Mill|1\n_Fit|1"))) == 3


def test_a_start_to_start_link_from_a_summary_binds_its_first_activities():
    loaded = sheet("ID|Name|Duration|Pred|Outline Level\n1|S|2d||1\n2|a|1d||2\n3|b|1d|2|2\n4|c|1d|1SS+4h|1")
    assert work(loaded)[-1] == "4 <2SS+240: 480"


def test_what_follows_an_inactive_task_waits_for_its_predecessors():
    loaded = sheet("ID|Active|Name|Duration|Pred\n1|Yes|a|1d\n2|No|b|1d|1\n3|Yes|c|1d|2")
    assert work(loaded) == ["1: 480", "3 <1: 480"]


def test_elapsed_and_percentage_lags_are_approximated_and_told():
    loaded = sheet("ID|Name|Duration|Predecessors\n1|a|2d\n2|b|1d|1FS+2 edays\n3|c|1d|1SS+50%,2FF-1,5 hrs")
    assert work(loaded)[1:] == ["2 <1FS+960: 480", "3 <1SS+480 <2FF-90: 480"]
    assert "Elapsed time" in told(loaded)
    assert "per cent" in told(loaded)


def test_top_summaries_with_deadlines_are_orders():
    loaded = sheet(
        "ID|Name|Duration|Outline Level|Deadline\n0|File|2d|0|NA\n"
        "1|Die|1d|1|2027-03-05\n2|a|1d|2|NA\n3|Mould|1d|1|2027-03-09\n4|b|1d|2|NA"
    )
    assert work(loaded) == ["Die/2: 480", "Mould/4: 480"]
    assert [project.due for project in loaded.plan.projects] == [date(2027, 3, 5), date(2027, 3, 9)]


def test_the_weekday_tells_the_day_from_the_month_and_constraints_are_kept():
    loaded = sheet(
        "ID|Name|Duration|Start|Constraint Type|Constraint Date|Remaining Duration\n"
        "1|a|1d|Mon 3/1/27 8:00 AM|As Soon As Possible|NA|1d\n2|b|0 days|Thu 3/4/27|Start No Earlier Than|Thu 3/4/27|0d"
    )
    assert work(loaded) == ["1: 480", "2: 0"]
    assert loaded.plan.settings.start == datetime(2027, 3, 1, 8)
    assert loaded.plan.activities[1].earliest_start == date(2027, 3, 4)


TASKS = "ID|Name|Duration|Outline Level\n1|Punch|1d|1\n2|Mill|1d|2\n3|Plate|2d|1\n4|Mill|2d|2"
RESOURCES = "ID|Name|Type|Max Units|Standard Rate\n1|CNC|Work|300%|$40.00/hr\n2|Steel|Material||$2.50"


def test_assignments_go_to_namesakes_in_order():
    assigned = "Task Name|Resource Name|Work|Units\nMill|CNC|8h|100%\nMill|Steel|3 kg|3 kg\nMill|CNC|32h|200%"
    loaded = book(Task_Table=TASKS, Resource_Table=RESOURCES, Assignment_Table=assigned)
    assert work(loaded) == ["2: 480 CNC Steel*3", "4: 960 CNC*2"]
    assert [(r.capacity, r.cost) for r in loaded.plan.resources] == [(3, 320), (None, 2.5)]


def test_an_assignment_that_fits_two_tasks_is_an_error():
    loaded = book(Task_Table=TASKS, Assignment_Table="Task Name|Resource Name|Units\nMill|CNC|100%")
    assert "Assignment_Table!A2: Several activities are called Mill" in errors(loaded)
