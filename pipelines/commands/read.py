"""`cauce read`: a file as Cauce understands it."""

import tempfile
from collections.abc import Iterator
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from cauce.catalog.datasets import dataset_named
from cauce.catalog.home import Home
from cauce.core.errors import CauceError
from pipelines.next_steps import print_findings
from pipelines.output import print_csv


def read(home: Home, dataset: str, file: Path) -> None:
    """Print a file as understood: tidy CSV, in the dataset's column order."""
    import pyarrow.parquet as pq

    from cauce.readers import read_file

    declared, settings = dataset_named(dataset), home.settings()
    path = next((one for one in (Path(file), home.root / file, home.inputs / file) if one.is_file()), None)
    if path is None:
        raise CauceError(f"There is no file {file}.", f"No existe el archivo {file}.")
    with tempfile.TemporaryDirectory() as scratch:
        rows = Path(scratch) / "rows.parquet"
        reading = read_file(declared, path, rows, name=_name(home, dataset, path), rules=settings.files)
        print_findings(
            SimpleNamespace(**vars(one), message_en=one.en, message_es=one.es, waiver=None)
            for one in reading.findings
        )
        with pq.ParquetFile(rows) as parsed:
            names = [
                field.name
                for field in dataset_named(reading.dataset).fields
                if field.name in parsed.schema_arrow.names
            ]
            print_csv(names, _sound_rows(parsed, names))


def _name(home: Home, dataset: str, path: Path) -> str:
    """A file from elsewhere is read with the settings that it would have in its dataset's folder."""
    for whole, inputs in ((path.absolute(), home.inputs), (path.resolve(), home.inputs.resolve())):
        if whole.is_relative_to(inputs):
            return whole.relative_to(inputs).as_posix()
    return f"{dataset}/{path.name}"


def _sound_rows(parsed: Any, names: list[str]) -> Iterator[tuple[Any, ...]]:
    for batch in parsed.iter_batches():
        sound = batch.filter(batch["fault"].is_null())
        yield from zip(*(sound[name].to_pylist() for name in names), strict=True)
