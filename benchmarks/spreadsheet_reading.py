"""Reads a fictional voter roll, against the bare parser of each format.

python -m benchmarks.spreadsheet_reading [ROWS]
"""

import csv
import io
import sys
import time
import tracemalloc
from collections.abc import Callable, Iterator

from python_calamine import CalamineWorkbook

from pbsense.base.spreadsheet import Column, read_table, write_csv, write_xlsx

HEADER = ("id", "name", "address", "e-mail", "district")


def roll(size: int) -> Iterator[tuple[str, ...]]:
    for n in range(size):
        yield f"{n:09}", f"Voter {n}", f"{n % 300} Długa Street, flat {n % 41}", f"v{n}@example.org", f"D{n % 18}"


def read_every_cell(data: bytes) -> None:
    for row in read_table(data, "roll", [Column(name) for name in HEADER]):
        for name in HEADER:
            row.text(name)


def bare_csv(data: bytes) -> object:
    return list(csv.DictReader(io.StringIO(data.decode())))


def bare_xlsx(data: bytes) -> object:
    return CalamineWorkbook.from_filelike(io.BytesIO(data)).get_sheet_by_index(0).to_python()


def seconds(read: Callable[[bytes], object], data: bytes) -> float:
    start = time.process_time()
    read(data)
    return time.process_time() - start


def peak_bytes(read: Callable[[bytes], object], data: bytes) -> int:
    tracemalloc.start()
    read(data)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def main(size: int) -> None:
    text = "".join(write_csv(HEADER, roll(size))).encode()
    for name, data, bare in (("csv", text, bare_csv), ("xlsx", write_xlsx(HEADER, roll(size)), bare_xlsx)):
        ours, theirs = seconds(read_every_cell, data), seconds(bare, data)
        print(f"{name}: {size:,} rows, {len(data) / 1e6:.0f} MB, {ours:.1f} s, {ours / theirs:.1f} x the bare parser")
    print(f"csv: peak memory {peak_bytes(read_every_cell, text) / peak_bytes(bare_csv, text):.2f} x the bare parser")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 500_000)
