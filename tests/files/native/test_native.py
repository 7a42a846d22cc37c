import pytest

from rfo_desktop.files.loading import load, load_sheets
from rfo_desktop.files.workbook_in import read_workbook
from rfo_desktop.model.plan import Budget, Project
from rfo_desktop.model.problems import InputError
from tests.support import activity, machine, material, mode

MULTI_MODE = """\
****************************************
projects                      :  1
jobs (incl. supersource/sink ):  3
RESOURCES
  - renewable                 :  2   R
  - nonrenewable              :  1   N
  - doubly constrained        :  0   D
****************************************
PROJECT INFORMATION:
pronr.  #jobs rel.date duedate tardcost  MPM-Time
    1      1      0       9        4       2
****************************************
PRECEDENCE RELATIONS:
jobnr.    #modes  #successors   successors
   1        1          1           2
   2        2          1           3
   3        1          0
****************************************
REQUESTS/DURATIONS:
jobnr. mode duration  R 1  R 2  N 1
----------------------------------------
  1      1     0       0    0    0
  2      1     2       4    0    7
         2     5       0    1    3
  3      1     0       0    0    0
****************************************
RESOURCEAVAILABILITIES:
  R 1  R 2  N 1
    5    6    8
****************************************
"""
MISTA = "2\n0\n2\nj1.mm/one.mm\n3\n4\nj1.mm/one.mm\n3\n9\t-1\t-1\n"
DAY = 480


@pytest.fixture
def saved(tmp_path):
    def save(text, name="one.mm", encoding="utf-8"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_bytes(text.encode(encoding))
        return tmp_path / name

    return save


def test_a_psplib_file_is_priced_by_its_makespan(saved):
    plan = load(saved(MULTI_MODE)).plan
    assert plan.projects == (Project("P1", 0, 0, penalty=1),)
    assert plan.resources == (machine("R1", 5), machine("R2", 6), material("N1"))
    assert plan.budgets == (Budget("P1", "N1", 8),)
    assert plan.activities[1] == activity("P1!2", mode(2 * DAY, R1=4, N1=7), mode(5 * DAY, R2=1, N1=3), after=["P1!1"])


def test_a_single_mode_file_has_no_materials(saved):
    text = MULTI_MODE.replace("N 1", "R 3").replace("2   R", "3   R").replace("1   N", "0   N")
    text = text.replace("         2     5       0    1    3\n", "").replace("2        2 ", "2        1 ")
    plan = load(saved(text, "one.sm")).plan
    assert (plan.resources[2], plan.budgets, len(plan.activities[1].modes)) == (machine("R3", 8), (), 1)


@pytest.mark.parametrize("where", ["list/j1.mm/one.mm", "list/one.mm", "j1.mm/one.mm"])
def test_a_mista_file_shares_some_resources_and_is_priced_by_delay(saved, where):
    source = saved(MISTA.replace("/", "\\", 1), "list/A.txt")
    saved(MULTI_MODE, where)
    plan = load(source).plan
    assert plan.projects == (Project("P1", 0, 2 * DAY, penalty=1), Project("P2", 3 * DAY, 7 * DAY, penalty=1))
    assert plan.resources == (machine("R1", 9), machine("P1 R2", 6), material("N1"), machine("P2 R2", 6))
    assert plan.budgets == (Budget("P1", "N1", 8), Budget("P2", "N1", 8))
    assert read_workbook(load_sheets(source), "A.txt").plan == plan  # as the import wizard reads it


def test_a_shared_non_renewable_resource_is_a_stock(saved):
    saved(MULTI_MODE)
    plan = load(saved(MISTA.replace("-1\n", "11\n"), "A.txt")).plan
    assert (plan.resources[2], plan.budgets) == (material("N1", 11), ())


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
@pytest.mark.parametrize("ending", ["\r\n", "\r", " \t\n\n"])
def test_encodings_and_line_ends_change_nothing(saved, encoding, ending):
    plain = load(saved(MULTI_MODE)).plan, load(saved(MISTA, "A.txt")).plan
    for text, name, expected in zip((MULTI_MODE, MISTA), ("one.txt", "A.txt"), plain, strict=True):
        assert load(saved(text.replace("\n", ending), name, encoding)).plan == expected


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("         2     5       0    1    3\n", "", "line 16: job 2 declares 2 modes, but REQUESTS/DURATIONS lists 1"),
        ("1           3\n", "2           3\n", "line 16: job 2 declares 2 successors but lists 1"),
        ("1           3\n", "1           4\n", "line 16: job 2 has the successor 4"),
        ("4    0    7", "4    0    7.5", "line 23: '7.5' is not a whole number"),
        ("4    0    7", "4    7", "line 23: job 1 has no more modes"),
        ("5    6    8", "5    6", "line 29: it has 2 numbers for 3 resources"),
        ("):  3", "):  4", "line 3: it declares 4"),
        ("N 1", "D 1", "line 28: doubly constrained"),
        ("RESOURCEAVAILABILITIES:", "", "nothing under RESOURCE AVAILABILITIES"),
    ],
)
def test_a_fault_is_named_with_its_line(saved, old, new, message):
    with pytest.raises(InputError, match=message):
        load(saved(MULTI_MODE.replace(old, new)))


@pytest.mark.parametrize("text", [MULTI_MODE, MISTA], ids=["psplib", "mista"])
def test_no_lost_or_doubled_line_is_misread(saved, text):
    saved(MULTI_MODE)
    whole, lines = load(saved(text, "A.txt")).plan, text.splitlines(keepends=True)
    for at in range(len(lines)):
        for changed in (lines[:at] + lines[at + 1 :], lines[: at + 1] + lines[at:], lines[:at]):
            try:
                plan = load(saved("".join(changed), "A.txt")).checked()[0].plan
            except InputError:
                continue
            assert plan == whole, at


def test_a_missing_project_file_is_named(saved):
    with pytest.raises(InputError, match=r"A\.txt, line 4: the project file 'j1\.mm/one\.mm' is not in"):
        load(saved(MISTA, "A.txt"))


@pytest.mark.parametrize(("name", "folder"), [("A-1", "mista"), ("A-4", "mista"), ("J501_1", "records")])
def test_the_reference_files_give_the_same_plans_as_their_workbooks(shared_data, name, folder):
    assert load(shared_data / "native" / f"{name}.txt").plan == load(shared_data / folder / f"{name}.xlsx").plan
