import csv
import sys

import pytest
from PIL import Image

from pbsense.cli import main
from pbsense.experiments import funding, hiring, timing

TABLES = {"funding.csv", "hiring.csv", "timing.csv", "claims.csv"}
FIGURES = {"funded.png", "utility.png", "budget-used.png", "hired.png", "running-time.png"}


def run(out, *options):
    return main(["experiment", "--out", str(out), "--runs", "10", "--elections", "10", "--batches", "10", *options])


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.fixture
def small_and_without_matplotlib(monkeypatch):
    monkeypatch.setattr(funding, "POINTS", funding.POINTS[:2])
    monkeypatch.setattr(timing, "SIZES", (10,))
    monkeypatch.setitem(sys.modules, "matplotlib", None)


def test_it_writes_every_table_and_figure_and_shows_progress(tmp_path, capsys, monkeypatch):
    pytest.importorskip("matplotlib")
    monkeypatch.setattr(timing, "SIZES", (10, 20))
    out = tmp_path / "new" / "résultats 1"
    assert run(out) == 0
    assert set(contents(out)) == TABLES | FIGURES
    for name in FIGURES:
        with Image.open(out / name) as image:
            image.verify()
    rows = list(csv.DictReader((out / "funding.csv").read_text().splitlines()))
    assert len(rows) == 50
    assert {row["requesters"] for row in rows if row["series"] == "somerville"} == {"60", "131", "205", "281", "352"}
    printed = capsys.readouterr()
    assert "utility: bulinc > chen" in printed.out
    assert "Hiring: 100%" in printed.err


@pytest.mark.usefixtures("small_and_without_matplotlib")
class TestWithoutMatplotlib:
    def test_it_writes_the_tables_and_says_why_there_are_no_figures(self, tmp_path, capsys):
        assert run(tmp_path) == 0
        assert set(contents(tmp_path)) == TABLES
        assert "need matplotlib" in capsys.readouterr().err

    def test_the_seed_fixes_the_results(self, tmp_path):
        for folder, seed in (("first", "7"), ("again", "7"), ("other", "8")):
            run(tmp_path / folder, "--seed", seed)
        first, again, other = (contents(tmp_path / folder) for folder in ("first", "again", "other"))
        for name in ("funding.csv", "hiring.csv"):
            assert first[name] == again[name] != other[name]

    def test_an_interrupted_run_leaves_earlier_results_alone(self, tmp_path, monkeypatch):
        def interrupt(*arguments):
            raise KeyboardInterrupt

        run(tmp_path)
        before = contents(tmp_path)
        monkeypatch.setattr(hiring, "measure", interrupt)
        assert run(tmp_path, "--seed", "2") == 130
        assert contents(tmp_path) == before

    def test_nothing_is_written_if_one_file_cannot_be(self, tmp_path, capsys):
        (tmp_path / "claims.csv").mkdir()
        assert run(tmp_path) == 2
        assert [path.name for path in tmp_path.iterdir()] == ["claims.csv"]
        assert "a folder is in the way" in capsys.readouterr().err


@pytest.mark.parametrize(("out", "cause"), [("notes", "needs a folder"), ("notes/inside", "cannot write here")])
def test_an_unusable_folder_is_refused_before_the_run(tmp_path, capsys, out, cause):
    (tmp_path / "notes").write_text("keep")
    assert run(tmp_path / out) == 2
    error = capsys.readouterr().err
    assert cause in error and "Funding" not in error
    assert contents(tmp_path) == {"notes": b"keep"}


@pytest.mark.parametrize("option", [("--runs", "1"), ("--elections", "-5"), ("--batches", "100001")])
def test_a_sample_size_out_of_range_is_refused(tmp_path, capsys, option):
    assert run(tmp_path, *option) == 2
    assert f"{option[0]} must be from 10 to 100,000" in capsys.readouterr().err
