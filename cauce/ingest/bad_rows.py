"""Find the rows that break their contract or repeat a key, and say so."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from itertools import groupby
from pathlib import Path
from typing import Any, Protocol

import duckdb
import numpy as np
import pandas as pd
import pyarrow as pa

from cauce.catalog.datasets import Dataset
from cauce.catalog.frames import as_frame
from cauce.core.findings import Finding, Rule, error, place, warning
from cauce.ingest.parsed import Parsed
from cauce.readers.ledgers import UNKNOWN_MOVEMENT
from cauce.readers.sheets import ahead
from cauce.sql.parts import rows_in
from cauce.sql.text import parquet, quoted

_LISTED = 25
_BATCH = 1_000_000

BAD_VALUE = error(
    "bad_value",
    "Column '{column}' has {value}, but {reason}. The row is left out until it is corrected.",
    "La columna '{column}' tiene {value}, pero {reason}. El renglón queda fuera hasta que se corrija.",
)
CONFLICTING_ROWS = error(
    "duplicate_key",
    "{copies} rows have the same key ({key}) and disagree; another is {other}. All are left out. Keep the right "
    "one; if they are from different months, date each with an as_of column.",
    "{copies} renglones tienen la misma clave ({key}) y no coinciden; otro es {other}. Todos quedan fuera. "
    "Conserve el correcto; si son de meses distintos, féchelos con una columna `as_of`.",
)
IDENTICAL_ROWS = warning(
    "identical_rows",
    "The row ({key}) is repeated exactly in {other}, and counts once. Delete the copy, or give it its own key.",
    "El renglón ({key}) se repite idéntico en {other} y cuenta una vez. Borre la copia o dele su propia clave.",
)
_MORE = (
    "{count:,} more rows of this company and line, from here on, have the same kind of fault as those listed.",
    "Otros {count:,} renglones de esta compañía y ramo, desde aquí, tienen el mismo tipo de falla que los listados.",
)


class Contract(Protocol):
    columns: list[str]

    def breaches(self, rows: pd.DataFrame) -> pd.DataFrame: ...


ContractOf = Callable[[Dataset, set[str]], Contract]


def unreadable(
    db: duckdb.DuckDBPyConnection, dataset: Dataset, files: Mapping[str, Parsed]
) -> Iterator[tuple[Finding, bool]]:
    """The reader's findings on these files and on their visible rows, and whether each is about rows."""
    for name, parsed in files.items():
        findings = [replace(one, file=name) for one in parsed.reading.findings]
        of_rows: set[int] = set()
        if any(one.severity == "error" for one in findings):
            of_rows = {
                row[0] for row in db.sql(f"SELECT DISTINCT fault FROM {parquet([parsed.rows])}").fetchall()
            }
            seen = db.execute(
                f"SELECT fault, {_whose(dataset)}, sum({_amount(dataset)}) FROM visible "
                "WHERE file = ? AND fault IS NOT NULL GROUP BY ALL ORDER BY ALL",
                [name],
            )
            for (fault, company), group in groupby(seen.fetchall(), lambda row: row[:2]):
                lines = [row[2:] for row in group]
                if len(lines) > 1 and findings[fault].rule == UNKNOWN_MOVEMENT.name:
                    # A word is named once, with its whole count and amount.
                    lines = [(None, sum(amount or 0 for _, amount in lines))]
                for line, amount in lines:
                    yield replace(findings[fault], company=company, line=line, amount=amount), True
        yield from ((one, False) for position, one in enumerate(findings) if position not in of_rows)


def breaches(
    db: duckdb.DuckDBPyConnection, dataset: Dataset, rows: Path, contract: Contract
) -> tuple[list[Finding], list[int]]:
    """Findings, and the positions in `rows` of the rows that break the contract."""
    start, found = 0, []
    checked = f"SELECT {', '.join(map(quoted, contract.columns))} FROM {rows_in(dataset, [rows])}"
    for batch in ahead(iter(db.sql(checked).to_arrow_reader(_BATCH))):
        frame = as_frame(pa.Table.from_batches([batch]))
        frame.index += start
        found.append(contract.breaches(frame))
        start += len(frame)
    if not sum(map(len, found)):
        return [], []
    bad = pd.concat(found).set_index("index")
    db.register("chosen", pa.table({"file_row_number": bad.index.to_numpy()}))
    cases = as_frame(
        db.sql(
            f"SELECT *, {_whose(dataset, 'of_')}, {_amount(dataset)} AS of_amount "
            f"FROM {rows_in(dataset, [rows], numbered=True)} "
            'SEMI JOIN chosen USING (file_row_number) ORDER BY file, sheet, "row"'
        )
    ).join(bad.add_prefix("bad_"), on="file_row_number")

    def describe(case: Any) -> dict[str, Any]:
        return {
            "column": case["bad_column"],
            "value": _shown(case[case["bad_column"]]),
            "reason": case["bad_reason"],
        }

    return list(_listed(BAD_VALUE, dataset, cases, describe)), bad.index.tolist()


def repeats(db: duckdb.DuckDBPyConnection, dataset: Dataset, rows: Path) -> tuple[list[Finding], list[int]]:
    """Findings, and the positions of the rows to drop: exact copies, and all rows of a key that disagree."""
    if not dataset.key:
        return [], []
    key = ", ".join(map(quoted, dataset.key))
    # Sorting 8 bytes a row is the cheap way to learn that, as usual, no key repeats.
    keyed = " AND ".join(["true", *(f"{quoted(name)} IS NOT NULL" for name in dataset.full_key)])
    hashed = db.sql(f"SELECT hash({key}) AS h FROM {rows_in(dataset, [rows])} WHERE {keyed}")
    hashes = np.sort(hashed.fetchnumpy()["h"])
    repeated = np.unique(hashes[1:][hashes[1:] == hashes[:-1]])
    if not len(repeated):
        return [], []
    db.register("chosen", pa.table({"h": repeated}))
    values = ", ".join(quoted(field.name) for field in dataset.fields if field.name != "as_of")
    cases = as_frame(
        db.sql(
            f'SELECT {key}, file, sheet, "row", file_row_number, {_whose(dataset, "of_")}, '
            f"max({_amount(dataset)}) OVER whole AS of_amount, count(*) OVER whole AS copies, "
            f"min(hash({values})) OVER whole <> max(hash({values})) OVER whole AS disagree, "
            "row_number() OVER listed AS nth, lead(file) OVER listed AS next_file, "
            'lead(sheet) OVER listed AS next_sheet, lead("row") OVER listed AS next_row '
            f"FROM {rows_in(dataset, [rows], numbered=True)} WHERE hash({key}) IN (FROM chosen) "
            f'WINDOW whole AS (PARTITION BY {key}), listed AS (PARTITION BY {key} ORDER BY file, sheet, "row") '
            'QUALIFY copies > 1 ORDER BY file, sheet, "row"'
        )
    )

    def describe(case: Any) -> dict[str, Any]:
        named = ", ".join(f"{name} {_shown(case[name])}" for name in dataset.key if pd.notna(case[name]))
        other = f"{case['next_file']}, {place(case['next_sheet'], int(case['next_row']))}"
        return {"key": named, "other": other, "copies": case["copies"]}

    first, disagree = cases["nth"] == 1, cases["disagree"]
    findings = [
        *_listed(CONFLICTING_ROWS, dataset, cases[first & disagree], describe),
        *_listed(IDENTICAL_ROWS, dataset, cases[first & ~disagree].assign(of_amount=np.nan), describe),
    ]
    return findings, cases.loc[disagree | ~first, "file_row_number"].tolist()


def broken_groups(
    db: duckdb.DuckDBPyConnection, dataset: Dataset, rows: Path, present: set[str]
) -> pd.DataFrame:
    """What the visible rows that are not among `rows` were `part_of`. An exact copy is no loss."""
    amount = _amount(dataset) if dataset.amount in present else "NULL::DOUBLE"
    values = ", ".join(quoted(field.name) for field in dataset.fields if field.name in present - {"as_of"})
    lost = (
        f"(SELECT {values} FROM visible WHERE fault IS NULL EXCEPT SELECT {values} FROM {parquet([rows])}) "
        f"UNION ALL SELECT {values} FROM visible WHERE fault IS NOT NULL"
    )
    groups = f"company, {quoted(str(dataset.part_of))} AS name, sum({amount}) AS amount"
    return as_frame(db.sql(f"SELECT {groups} FROM ({lost}) GROUP BY ALL")).assign(dataset=dataset.name)


def _listed(
    rule: Rule, dataset: Dataset, cases: pd.DataFrame, describe: Callable[[Any], dict[str, Any]]
) -> Iterator[Finding]:
    """The first cases of each company and line one by one, and the rest as a count."""
    more = Rule(rule.name, rule.severity, *_MORE)
    for _, group in cases.groupby(["of_company", "of_line"], dropna=False):
        for _, case in group.head(_LISTED).iterrows():
            yield rule.found(**_where(dataset, case, case["of_amount"]), **describe(case))
        if len(rest := group.iloc[_LISTED:]):
            yield more.found(
                **_where(dataset, rest.iloc[0], rest["of_amount"].sum(min_count=1)), count=len(rest)
            )


def _where(dataset: Dataset, case: Any, amount: float) -> dict[str, Any]:
    known = {"company": case["of_company"], "line": case["of_line"], "amount": amount}
    where = {"dataset": dataset.name, "file": case["file"], "location": place(case["sheet"], case["row"])}
    return where | {name: value for name, value in known.items() if pd.notna(value)}


def _shown(value: Any) -> str:
    if isinstance(value, pd.Timestamp):
        return f"{value:%Y-%m-%d}"
    return "''" if pd.isna(value) else f"{value:.12g}" if isinstance(value, float) else str(value)


def _whose(dataset: Dataset, prefix: str = "") -> str:
    return ", ".join(
        f"{n if n in dataset.names else 'NULL'}::VARCHAR AS {prefix}{n}" for n in ("company", "line")
    )


def _amount(dataset: Dataset) -> str:
    return quoted(dataset.amount) if dataset.amount else "NULL::DOUBLE"
