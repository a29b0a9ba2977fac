"""Read one input file into a tidy Parquet file."""

import difflib
import shutil
from collections.abc import Iterable, Iterator
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from cauce.catalog.datasets import Dataset, dataset_named
from cauce.catalog.frames import ARROW_TYPES, as_frame
from cauce.catalog.settings.files import FileRule
from cauce.catalog.tables.run import PRINTED_TOTALS
from cauce.core.errors import CauceError, NoCompanyError
from cauce.readers.containers import sheets_of
from cauce.readers.cut_offs import stamp
from cauce.readers.headings import Header, find_header
from cauce.readers.job import Job
from cauce.readers.labels import is_repetitive
from cauce.readers.layouts import merged, rules_for
from cauce.readers.long_tables import LongTable
from cauce.readers.matrices import Matrix
from cauce.readers.matrix_sheets import gross_frames
from cauce.readers.other_sheets import chosen, report_unread
from cauce.readers.reading import Reading
from cauce.readers.sheets import MOST_ROWS, Sheet, ahead, decoded, too_many_rows
from cauce.readers.titles import titles_above
from cauce.readers.unread_columns import lacking

_COVER_ROWS = 40
_PLACE = {"sheet": pa.string(), "row": pa.int64(), "fault": pa.int64()}


def read_file(
    dataset: Dataset,
    path: Path,
    into: Path,
    *,
    name: str,
    rules: Iterable[FileRule] = (),
    folder: Path | None = None,
) -> Reading:
    """Read the file at `path`, which the user knows as `name`, and write its rows to `into`.

    Only the file, its name and the `rules` that match it bear on the result, so a parsed copy can be kept.
    A relative `path` starts from `folder`.
    """
    job = Job(dataset, name, merged(rules_for(name, rules)))
    scratch = into.with_suffix(".text")
    try:
        try:
            sheets = sheets_of((folder or Path()) / path, name, scratch, job.rule.encoding)
        except OSError as error:
            raise CauceError(
                f"{name} cannot be opened: {error.strerror}. Check its name and permissions.",
                f"No se puede abrir {name}. Revise su nombre y sus permisos.",
            ) from None
        if other := job.shape.belongs_to(job, sheets):
            job = Job(dataset_named(other), name, job.rule)
        _check_settings(job)
        while True:
            rows = _write(job, *_tables(job, chosen(job, sheets)), into)
            job.settle_styles()
            if not job.again:
                break
            job = Job(job.dataset, name, job.rule, job.decided, job.footnotes)
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
    columns = [name for name in PRINTED_TOTALS.names if name not in ("dataset", "file")]
    return Reading(
        rows, job.findings, pd.DataFrame(job.totals, columns=columns), job.dataset.name, job.stamps, job.days
    )


def _check_settings(job: Job) -> None:
    names = [field.name for field in job.dataset.fields]
    for name in (*job.rule.columns, *job.rule.percent, *(job.rule.values.keys() - {"currency"})):
        if name not in names:
            nearest = difflib.get_close_matches(name, names, 1, 0)[0]
            raise CauceError(
                f"The [[files]] settings for {job.name} name the column '{name}', which the dataset "
                f"{job.dataset.name} does not have. The nearest is '{nearest}'.",
                f"La configuración de {job.name} en [[files]] menciona la columna '{name}', que no existe en "
                f"{job.dataset.name}. La más parecida es '{nearest}'.",
            )


def _tables(job: Job, sheets: list[Sheet]) -> tuple[list[str], Iterator[pa.Table]]:
    """The fields that the file gives, and its rows."""
    if not sheets:
        raise job.refuse(
            None,
            "is empty: no visible sheet has anything in it. Export it again, or remove it.",
            "está vacío: ninguna hoja visible tiene contenido. Expórtelo de nuevo o quítelo.",
        )
    shape, table_of = job.shape, job.shape.table or LongTable
    long: list[LongTable] = []
    printed: list[Matrix] = []
    unread: list[tuple[Sheet, Header | None]] = []
    tables = [table for sheet in sheets for table in shape.tables(job, sheet)]
    for sheet in tables:
        header = find_header(job, sheet)
        complete = header is not None and not header.missing
        if header and complete and shape.is_long(header):
            long.append(table_of(job, header))
        elif columns := shape.wide(job, sheet, header):
            long += [table_of(job, column) for column in columns]
        elif matrices := ([] if sheet.stream else shape.printed(job, sheet)):
            printed += matrices
        elif header and complete:
            long.append(table_of(job, header))
        else:
            unread.append((sheet, header))
    if not long and not printed:
        sheet, header = max(unread, key=lambda one: len(one[1].columns) if one[1] else 0)
        why = lacking(job, header if header and header.missing else None)
        error = job.refuse(sheet.name, why.en, why.es)
        raise NoCompanyError(error.en, error.es) if header and "company" in header.missing else error
    for sheet, header in unread:
        report_unread(job, sheet, header, tables)
    _date(job, long, sheets)
    if shape.tidied is None:
        names = {name for table in long for name in table.names}
        return list(names), (batch for table in long for batch in table.batches())
    frames = [shape.tidied(table, _frame(table)) for table in long] + gross_frames(printed)
    rows = pd.concat([frame for frame in frames if len(frame)] or frames[:1], ignore_index=True)
    rows = shape.whole(job, rows) if len(rows) else rows
    kept = rows[_schema(job, list(rows.columns)).names]
    return list(kept.columns), iter([pa.Table.from_pandas(kept, preserve_index=False, nthreads=1)])


def _date(job: Job, tables: list[LongTable], sheets: list[Sheet]) -> None:
    """A short sheet with no table is a cover, whose lines are titles of all the others."""
    titles = {table.sheet.name: table.header.titles for table in tables}
    covers = [
        sheet for sheet in sheets if titles and sheet.name not in titles and len(sheet.rows) <= _COVER_ROWS
    ]
    cover = [line for sheet in covers for line in titles_above(sheet, len(sheet.rows))]
    for name in titles or [sheet.name for sheet in sheets]:
        found = stamp(job.rule, titles.get(name, ()), name, job.name)
        if found.dated_by in (None, "name", "folder"):
            found = stamp(job.rule, [*titles.get(name, ()), *cover], name, job.name)
        job.stamps[name or ""] = found


def _frame(table: LongTable) -> pd.DataFrame:
    batches = list(table.batches())
    rows = pa.concat_tables(batches) if batches else _schema(table.job, table.names).empty_table()
    return as_frame(pa.table({name: decoded(rows[name]) for name in rows.column_names}))


def _schema(job: Job, names: list[str]) -> pa.Schema:
    fields = {field.name: ARROW_TYPES[field.sql_type] for field in job.dataset.fields if field.name in names}
    return pa.schema(fields | ({"parts": pa.string()} if "parts" in names else {}) | _PLACE)


def _write(job: Job, names: list[str], tables: Iterator[pa.Table], into: Path) -> int:
    schema, count = _schema(job, names), 0
    # Hashing a column of keys or amounts costs more than it saves.
    repetitive = [field.name for field in job.dataset.fields if field.name in names and is_repetitive(field)]
    for name in repetitive:
        schema = schema.set(
            schema.get_field_index(name), pa.field(name, pa.dictionary(pa.int32(), pa.string()))
        )
    options = {"use_dictionary": [*repetitive, "sheet"], "write_statistics": False, "store_schema": False}
    with pq.ParquetWriter(into, schema, compression="lz4", write_batch_size=2**14, **options) as writer:
        for table in ahead(tables):
            if (count := count + len(table)) > MOST_ROWS:
                raise too_many_rows(job.name)
            columns = [
                table[one.name].cast(one.type)
                if one.name in table.column_names and table[one.name].null_count < len(table)
                else pa.nulls(len(table), one.type)
                for one in schema
            ]
            writer.write_table(pa.table(columns, schema=schema))
    return count
