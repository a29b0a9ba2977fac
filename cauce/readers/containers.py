"""Tell what a file is from its bytes, since names lie."""

import zipfile
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from cauce.core.errors import CauceError
from cauce.core.findings import Phrase
from cauce.readers.delimited import text_sheet
from cauce.readers.sheets import CHUNK_ROWS, MOST_ROWS, Cells, Chunk, Sheet, too_many_rows
from cauce.readers.workbooks import workbook_sheets

_OTHER_KINDS = {
    b"%PDF": Phrase("a PDF", "un PDF"),
    b"\x89PNG": Phrase("an image", "una imagen"),
    b"\xff\xd8\xff": Phrase("an image", "una imagen"),
    b"GIF8": Phrase("an image", "una imagen"),
    b"\x1f\x8b": Phrase("a gzip archive", "un archivo gzip"),
    b"Rar!": Phrase("a RAR archive", "un archivo RAR"),
    b"7z\xbc\xaf": Phrase("a 7-Zip archive", "un archivo 7-Zip"),
    b"SQLite format": Phrase("a database", "una base de datos"),
    b"{\\rtf": Phrase("a text document", "un documento de texto"),
    b"version https://git-lfs": Phrase(
        "a Git LFS pointer, not the file itself", "un apuntador de Git LFS y no el archivo"
    ),
}
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"


def sheets_of(path: Path, name: str, scratch: Path, encoding: str | None) -> list[Sheet]:
    with path.open("rb") as file:
        start = file.read(512)
    if not start:
        raise CauceError(
            f"{name} is empty (zero bytes). Copy or export it again, or remove it.",
            f"{name} está vacío (cero bytes). Cópielo o expórtelo de nuevo, o quítelo.",
        )
    if start.startswith((b"PK\x03\x04", b"PK\x05\x06", _COMPOUND_FILE)):
        return workbook_sheets(path, name, zipped=start.startswith(b"PK"))
    if start.startswith(b"PAR1"):
        return [_parquet_sheet(path, name)]
    kind = next((kind for mark, kind in _OTHER_KINDS.items() if start.startswith(mark)), None)
    opening = start.removeprefix(b"\xef\xbb\xbf").lstrip().lower()
    if opening.startswith((b"<!doctype", b"<html", b"<?xml", b"<table", b"<head", b"<meta", b"mime-version")):
        kind = Phrase("a web page or XML", "una página web o XML")
    elif opening.startswith((b'{"', b"[{", b"{\n", b"[\n", b"{\r", b"[\r")):
        kind = Phrase("JSON", "JSON")
    elif zipfile.is_zipfile(path) and PurePosixPath(name).suffix.lower() in (".xlsx", ".xlsm", ".ods"):
        kind = Phrase("a damaged workbook", "un libro dañado")
    if kind:
        raise CauceError(
            f"{name} is {kind.en}, whatever its name says. Save the table as xlsx or CSV.",
            f"{name} es {kind.es}, aunque su nombre diga otra cosa. Guarde la tabla como xlsx o CSV.",
        )
    return [text_sheet(path, name, scratch, encoding)]


def _parquet_sheet(path: Path, name: str) -> Sheet:
    damaged = CauceError(
        f"{name} is a truncated or damaged Parquet file. Copy or export it again.",
        f"{name} es un archivo Parquet incompleto o dañado. Cópielo o expórtelo de nuevo.",
    )
    try:
        with pq.ParquetFile(path) as file:
            names, count = file.schema_arrow.names, file.metadata.num_rows
    except (pa.ArrowException, OSError):
        raise damaged from None
    if count > MOST_ROWS:
        raise too_many_rows(name)

    def stream(skip: int, width: int) -> Iterator[Chunk]:
        first = skip + 1
        try:
            with pq.ParquetFile(path) as file:
                for batch in file.iter_batches(4 * CHUNK_ROWS):
                    columns = [_cells(column) for column in batch.columns]
                    yield Chunk(np.arange(len(batch)) + first, columns, np.zeros(len(batch), bool))
                    first += len(batch)
        except (pa.ArrowException, OSError):
            raise damaged from None

    return Sheet(None, [names], stream)


def _cells(column: pa.Array) -> Cells:
    if pa.types.is_dictionary(column.type):
        column = column.dictionary_decode()
    if pa.types.is_floating(column.type) or pa.types.is_decimal(column.type):
        # By way of text, a single-precision 0.1 stays 0.1.
        numbers = column if column.type == pa.float64() else column.cast(pa.string()).cast(pa.float64())
        return Cells(pa.repeat("", len(column)), pc.if_else(pc.is_nan(numbers), None, numbers))
    if pa.types.is_timestamp(column.type):
        column = column.cast(pa.date32())
    try:
        return Cells(column.cast(pa.string()).fill_null(""))
    except pa.ArrowException:
        return Cells.of(column.to_pylist())
