"""Tables in and out: CSV, TSV, xlsx and ods. See docs/spreadsheets.md."""

from pbsense.base.spreadsheet.limits import MAX_BYTES
from pbsense.base.spreadsheet.options import Column, ReadOptions
from pbsense.base.spreadsheet.questions import Question
from pbsense.base.spreadsheet.reading import read_table
from pbsense.base.spreadsheet.table import Row, Table
from pbsense.base.spreadsheet.writing import write_csv, write_xlsx

__all__ = ["MAX_BYTES", "Column", "Question", "ReadOptions", "Row", "Table", "read_table", "write_csv", "write_xlsx"]
