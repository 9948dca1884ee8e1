"""Write an experiment's files, so that a failed run leaves earlier results as they were."""

import csv
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from io import StringIO
from pathlib import Path
from tempfile import TemporaryDirectory

from pbsense.base.errors import InputError
from pbsense.experiments.estimates import Row


def as_csv(rows: Sequence[Row]) -> bytes:
    text = StringIO()
    writer = csv.DictWriter(text, list(rows[0]), lineterminator="\n")
    writer.writeheader()
    for row in rows:
        writer.writerow({column: round(cell, 4) if isinstance(cell, float) else cell for column, cell in row.items()})
    return text.getvalue().encode()


def prepare(folder: Path) -> None:
    """Find out before the long run, not after it, whether the folder can be used."""
    if folder.is_file():
        raise InputError("this is a file; --out needs a folder", source=str(folder))
    with _staging(folder):
        pass


def write(folder: Path, files: Mapping[str, bytes]) -> None:
    with _staging(folder) as staging:
        for name, content in files.items():
            if (folder / name).is_dir():
                raise InputError("a folder is in the way of this file", source=str(folder / name))
            (staging / name).write_bytes(content)
        for name in files:
            (staging / name).replace(folder / name)


@contextmanager
def _staging(folder: Path) -> Iterator[Path]:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(dir=folder, prefix=".writing-") as staging:
            yield Path(staging)
    except OSError as error:
        raise InputError(f"cannot write here: {error.strerror}", source=str(folder)) from error
