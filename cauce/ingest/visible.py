"""The rows of a dataset that a month can see, with defaults filled in and companies under their keys."""

import pyarrow as pa

from cauce.catalog.frames import ARROW_TYPES
from cauce.ingest.deliveries import Delivered, Delivery
from cauce.sql.text import literal, quoted


def view_visible(delivered: Delivered, deliveries: list[Delivery]) -> None:
    """Define the view `visible`, which has the dataset's columns and `fault`."""
    db, dataset = delivered.db, delivered.dataset
    used = [(one, piece) for one in deliveries for piece in one.pieces if piece.fate == "used"]
    sources = list(dict.fromkeys(one.source for one, _ in used)) or delivered.sources[:1]
    types = {field.name: ARROW_TYPES[field.sql_type] for field in dataset.fields}
    scope = {
        name: pa.array([piece.scope[name] for _, piece in used], types[name]) for name in delivered.scope
    }
    scope["source"] = pa.array([delivered.sources.index(one.source) for one, _ in used], pa.int32())
    scope["sheet"] = pa.array([one.sheet for one, _ in used], pa.string())
    about = {
        "key": pa.array([one.company for one, _ in used], pa.string()),
        "until": pa.array([piece.until for _, piece in used], pa.date32()),
    }
    db.register("pieces", pa.table({f"of_{name}": values for name, values in (scope | about).items()}))
    labels = [source.file.label for source in delivered.sources]
    db.register("file_names", pa.table({"source": pa.array(range(len(labels)), pa.int32()), "file": labels}))

    month = f"DATE {literal(delivered.month)}"
    columns = {field.name: quoted(field.name) for field in dataset.fields}
    columns |= {
        f.name: f"CASE WHEN {quoted(f.name)} <= {month} THEN {quoted(f.name)} END"
        for f in dataset.fields
        if f.event
    }
    columns |= {
        f.name: f"CASE WHEN {quoted(f.since)} > {month} THEN NULL ELSE {quoted(f.name)} END"
        for f in dataset.fields
        if f.since
    }
    rows, where = f"{delivered.rows(sources)} JOIN file_names USING (source)", delivered.is_known
    # Matching millions of rows to their pieces is worth sparing where, as usual, the files are used whole.
    if not used or not all(
        piece.fate == "used" and not piece.until and piece.scope.get("company") == one.company
        for one in deliveries
        if one.source in sources
        for piece in one.pieces
    ):
        rows += f" JOIN pieces ON {' AND '.join(f'{quoted(name)} IS NOT DISTINCT FROM of_{name}' for name in scope)}"
        where += f" AND coalesce({delivered.known_on} < of_until, true)"
        columns |= {"company": "of_key"} if "company" in columns else {}
    selected = ", ".join(f"{value} AS {quoted(name)}" for name, value in columns.items())
    db.execute(
        f'CREATE OR REPLACE TEMP VIEW visible AS SELECT {selected}, file, sheet, "row", fault FROM {rows} WHERE {where}'
    )
