"""`pbsense schedule`: lay the tasks of a spreadsheet into slots."""

import json
from argparse import ArgumentTypeError, Namespace
from collections.abc import Sequence
from datetime import datetime, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo

from auctions.mechanisms.slots import TimedTask, schedule
from pbsense.base.amounts import quoted
from pbsense.base.spreadsheet import Column, Table
from pbsense.cli.columns import print_columns
from pbsense.cli.table_input import open_table, rows_by_id, table_parser

COLUMNS = (
    Column("task", aliases=("task id", "id")),
    Column("start", aliases=("starts", "start time", "begin")),
    Column("finish", aliases=("finishes", "finish time", "end", "ends", "end time")),
)
# Without --time-zone, times are on a clock that never changes.
_UNSTATED = timezone(timedelta(0), "unstated")


def main(argv: list[str]) -> int:
    arguments = _parse(argv)
    with open_table(arguments, COLUMNS) as table:
        tasks = _read_tasks(table, arguments.time_zone)
    slots = schedule(tasks)
    if arguments.json:
        print(json.dumps({"slots": slots}))
    else:
        _print_slots(slots, tasks)
    return 0


def _parse(argv: list[str]) -> Namespace:
    parser = table_parser("schedule", "TASKS", "Lay tasks into the fewest slots. Columns: task, start, finish.")
    parser.add_argument(
        "--time-zone", type=_zone, default=_UNSTATED, metavar="ZONE", help="of the times, such as Europe/Warsaw"
    )
    order = parser.add_mutually_exclusive_group()
    order.add_argument("--day-first", action="store_const", const=True, help="03/04/2027 is 3 April")
    order.add_argument("--month-first", action="store_const", const=False, dest="day_first", help="it is 4 March")
    return parser.parse_args(argv)


def _zone(name: str) -> ZoneInfo:
    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise ArgumentTypeError(f"{quoted(name)} is not a time zone; name one like Europe/Warsaw") from None


def _read_tasks(table: Table, zone: tzinfo) -> list[TimedTask]:
    tasks = []
    zone_is_known = set()
    for name, row in rows_by_id(table, "task"):
        times = {column: row.time(column, zone) for column in ("start", "finish")}
        for column, moment in times.items():
            zone_is_known.add(moment.tzinfo is not _UNSTATED)
            if len(zone_is_known) > 1:
                cause = "some times have an offset from UTC and some have none; give the zone of those (--time-zone)"
                raise row.error(column, cause, "ambiguous")
        if times["finish"] < times["start"]:
            cause = f"{quoted(row.text('finish'))} is before the start, {quoted(row.text('start'))}; correct one"
            raise row.error("finish", cause)
        # Skipped and repeated times are refused, so the order on the zone's clocks is the true order.
        tasks.append(TimedTask(name, times["start"], times["finish"]))
    return tasks


def _print_slots(slots: Sequence[Sequence[str]], tasks: Sequence[TimedTask]) -> None:
    by_id = {task.id: task for task in tasks}
    rows = [
        (str(number), name, _shown(by_id[name].start), _shown(by_id[name].finish))
        for number, slot in enumerate(slots, 1)
        for name in slot
    ]
    print_columns(("Slot", "Task", "Start", "Finish"), rows, "><<<")
    print(f"\nTasks: {len(tasks)}. Slots: {len(slots)}.")


def _shown(moment: datetime) -> str:
    clock = moment.replace(tzinfo=None) if moment.tzinfo is _UNSTATED else moment
    return clock.isoformat(" ", "seconds" if clock.second else "minutes")
