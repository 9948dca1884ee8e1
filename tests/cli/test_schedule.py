import subprocess
import sys
from pathlib import Path

import pytest

from tests.cli.table_commands import run_on_file  # noqa: F401
from tests.shared_data import shared

HEADER = "task,start,finish\n"


def test_the_papers_tasks_get_the_papers_slots(run):
    assert run("schedule", shared("paper/tasks.csv").read_bytes(), "--json").json == {
        "slots": [["r3-t1", "r2-t1", "r5-t3"], ["r5-t1", "r3-t2", "r5-t2"], ["r3-t3", "r2-t2", "r3-t4"]]
    }


def test_the_default_is_a_table_and_ties_follow_the_rows(run):
    tasks = HEADER + "b,2027-03-01 08:00,2027-03-01 10:00\na,2027-03-01 08:00,2027-03-01 10:00\n"
    assert run("schedule", tasks).out.splitlines() == [
        "Slot  Task  Start             Finish",
        "   1  b     2027-03-01 08:00  2027-03-01 10:00",
        "   2  a     2027-03-01 08:00  2027-03-01 10:00",
        "",
        "Tasks: 2. Slots: 2.",
    ]


def test_an_ambiguous_date_names_the_flags_that_settle_it(run):
    tasks = HEADER + "a,03/04/2027 08:00,03/04/2027 09:00\nb,04/03/2027 08:00,04/03/2027 09:00\n"
    assert "--day-first or --month-first" in run("schedule", tasks).refusal
    assert run("schedule", tasks, "--json", "--day-first").json["slots"] == [["b", "a"]]
    assert run("schedule", tasks, "--json", "--month-first").json["slots"] == [["a", "b"]]


def test_times_with_and_without_an_offset_need_the_zone(run):
    tasks = HEADER + "a,2027-03-01 08:00,2027-03-01 10:00\nb,2027-03-01T09:30Z,2027-03-01T11:00Z\n"
    assert "--time-zone" in run("schedule", tasks).refusal
    assert run("schedule", tasks, "--json", "--time-zone", "Europe/Warsaw").json["slots"] == [["a", "b"]]
    assert run("schedule", tasks, "--json", "--time-zone", "UTC").json["slots"] == [["a"], ["b"]]


@pytest.mark.parametrize(
    ("content", "flags", "message"),
    [
        (None, (), "in.csv: cannot read the file"),
        ("task,start\n", (), 'in.csv, line 1: no column is headed "finish"'),
        (HEADER + "a,2027-03-02,2027-03-01\n", (), 'in.csv, line 2: column "finish": "2027-03-01" is before the start'),
        (HEADER + "a,2027-03-01,2027-03-02\n" * 2, (), 'in.csv, line 3: column "task": "a" is on line 2 too'),
        (HEADER + "a,2027-03-28 02:30,2027-03-29\n", ("--time-zone", "Europe/Warsaw"), "the clocks skip it"),
        (HEADER, ("--time-zone", "Europe"), "is not a time zone"),
    ],
)
def test_bad_input_exits_2_with_the_place_and_cause(run, content, flags, message):
    assert message in run("schedule", content, *flags).refusal


def test_it_reads_standard_input_and_never_loads_django():
    result = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "pbsense", "schedule", "-", "--json"],
        input=HEADER + "a,2027-03-01,2027-03-02\n",
        cwd=Path(__file__).parents[2],
        capture_output=True,
        text=True,
    )
    assert result.stdout == '{"slots": [["a"]]}\n'
    assert " django" not in result.stderr
