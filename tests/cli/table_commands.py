"""Runs a command on a file made for the test."""

import json
from dataclasses import dataclass

import pytest

from pbsense.cli import main


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)

    @property
    def refusal(self):
        assert (self.status, self.out) == (2, "")
        return self.err


@pytest.fixture(name="run")
def run_on_file(tmp_path, capsys):
    def run(command, content, *flags):
        path = tmp_path / "in.csv"
        if content is not None:
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        try:
            status = main([command, str(path), *flags])
        except SystemExit as stop:
            status = stop.code
        return Outcome(status, *capsys.readouterr())

    return run
