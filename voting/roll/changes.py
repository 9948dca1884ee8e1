"""How some rows of a file differ from the stored roll, and writing the difference."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from django.db import connection

from pbsense.base.bulk import insert_rows
from voting.models import Voter
from voting.roll.rows import Entry
from voting.uploads.report import Report

DETAILS = ("written_id", "name", "address", "email", "language")
NO_CODE: dict[str, Any] = {"code_hash": None, "link_hash": None, "mailing": None}


@dataclass
class Changes:
    added: list[tuple[Any, ...]] = field(default_factory=list)  # roll id, DETAILS, district
    updated: list[tuple[Any, ...]] = field(default_factory=list)  # DETAILS, district, row
    dead_links: list[int] = field(default_factory=list)  # rows whose link went to an address that is no longer theirs


def compare(round_id: int, entries: Sequence[Entry], districts: Mapping[str, int], report: Report) -> Changes:
    voters = Voter.objects.filter(round=round_id, roll_id__in=[entry.roll_id for entry in entries])
    columns = ("roll_id", "pk", "channel", "code_hash", "link_hash", "district_id", *DETAILS)
    stored = {row[0]: row[1:] for row in voters.values_list(*columns)}
    changes = Changes()
    for entry in entries:
        given = (entry.written_id, entry.name, entry.address, entry.email, entry.language)
        district = districts[entry.district] if entry.district else None
        if entry.roll_id not in stored:
            changes.added.append((entry.roll_id, *(value or "" for value in given), district))
            continue
        pk, has_voted, has_code, has_link, old_district, *old = stored[entry.roll_id]
        new = [before if value is None else value for before, value in zip(old, given, strict=True)]
        if entry.district is None:
            district = old_district
        elif has_voted and district != old_district:
            report.add_note(entry.line, "they have already voted, so they stay in their old district")
            district = old_district
        if new == old and district == old_district:
            continue
        changes.updated.append((*new, district, pk))
        was = dict(zip(DETAILS, old, strict=True))
        if has_link and entry.email not in (None, was["email"]):
            changes.dead_links.append(pk)
            report.add_note(entry.line, "their e-mail address changes, so their link stops working; send links again")
        elif has_code and not has_link and not has_voted and entry.address not in (None, was["address"]):
            report.add_note(entry.line, "their letter has the old address; it still works unless you reissue the code")
    return changes


def write(round_id: int, changes: Changes) -> None:
    new_rows: list[tuple[Any, ...]] = [(round_id, "", *row) for row in changes.added]
    insert_rows(Voter, ["round_id", "channel", "roll_id", *DETAILS, "district_id"], new_rows)
    details = ", ".join(f"{name} = %s" for name in DETAILS)
    # Decided on the locked row, so that a ballot cast since the comparison also keeps its voter in their district.
    district = "district_id = CASE WHEN channel = '' THEN %s ELSE district_id END"
    with connection.cursor() as cursor:
        cursor.executemany(f"UPDATE {Voter._meta.db_table} SET {details}, {district} WHERE id = %s", changes.updated)
    Voter.objects.filter(pk__in=changes.dead_links).update(**NO_CODE)
