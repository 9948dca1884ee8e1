"""Tables in and out: CSV, TSV, xlsx and ods. See docs/spreadsheets.md."""

from pbsense.base.spreadsheet.writing import write_csv, write_xlsx

__all__ = ["write_csv", "write_xlsx"]
