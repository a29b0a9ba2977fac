"""One dataset as a month sees it: its deliveries settled, its contract applied and every row accounted for."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa

from cauce.catalog.datasets.yearbooks import YEARBOOKS
from cauce.catalog.frames import as_frame
from cauce.catalog.settings.companies import CompanySettings
from cauce.catalog.tables import Table
from cauce.catalog.tables.quality import SET_ASIDE_ROWS
from cauce.catalog.tables.run import BROKEN_GROUPS, DELIVERIES, INPUT_SUMMARY, PRINTED_TOTALS
from cauce.core.errors import CauceError
from cauce.core.findings import Finding
from cauce.core.months import last_closed_year
from cauce.ingest import bad_rows, peers, rules
from cauce.ingest.bad_rows import ContractOf
from cauce.ingest.deliveries import Delivered, Delivery
from cauce.ingest.editions import settle_editions
from cauce.ingest.parsed import Parsed
from cauce.ingest.succession import Succession, unseen
from cauce.ingest.visible import view_visible
from cauce.ingest.yearbooks import join_files
from cauce.readers.sheets import MOST_ROWS
from cauce.sql.text import copy, literal, parquet, quoted

_Counts = Counter[tuple[Any, ...]]


@dataclass
class Validated:
    findings: list[Finding]
    tables: dict[Table, pd.DataFrame | list[dict[str, Any]]] = field(default_factory=dict)


def _settle(delivered: Delivered, deliveries: list[Delivery]) -> list[Finding]:
    """Give each delivery its fate."""
    if not delivered.habit.whole:
        settle_editions(delivered, deliveries)
        return []
    return [found for own in _by_company(deliveries) for found in Succession(delivered, own).settle()]


def validate(
    delivered: Delivered,
    names: pd.DataFrame | None,
    contract_of: ContractOf,
    into: Path,
    whose: CompanySettings | None = None,
) -> Validated:
    """Write the sound rows `into` a Parquet file. `names` are the rows of `company_keys`."""
    keys = {} if names is None else dict(zip(names["written"], names["company"], strict=True))
    valued = set() if names is None else set(names.loc[names["seen"], "company"])
    db, dataset, present = delivered.db, delivered.dataset, delivered.present
    whose = whose if whose and dataset.name not in peers.OF_THE_MARKET else CompanySettings()
    every = delivered.deliveries(keys)
    deliveries = [one for one in every if not whose.is_peer(one.company)]
    others = [one for one in every if whose.is_peer(one.company)]
    for one in others:
        one.settle("refused")
    unsettled = [*_settle(delivered, deliveries), *peers.unread(whose, dataset.name, others)]
    if sum(piece.known for one in deliveries for piece in one.pieces if piece.fate == "used") > MOST_ROWS:
        raise CauceError(
            f"The month sees over {MOST_ROWS:,} rows of {dataset.name}, which is the limit. Split the companies "
            "among folders.",
            f"El mes tiene más de {MOST_ROWS:,} renglones de {dataset.name}, que es el límite. Reparta las "
            "instituciones en varias carpetas.",
        )
    view_visible(delivered, every)
    stored = ", ".join(quoted(name) for name in dataset.names if name in {*present, "file", "sheet", "row"})
    db.execute(copy(f"SELECT {stored} FROM visible WHERE fault IS NULL", into))
    used = [one for one in deliveries if one.in_use and any(piece.known for piece in one.pieces)]
    files = {one.file: one.source for one in used} | {
        s.file.label: s for s in delivered.sources if not s.reading.rows
    }
    findings = [one for one in _read_findings(delivered, files, used, keys) if not whose.is_peer(one.company)]
    seen, aside, digest = _counted(
        delivered, into, faulty=any(found.severity == "error" for found in findings)
    )

    lost = [_named(delivered, "visible WHERE fault IS NOT NULL", "unreadable")] if aside else []
    broken, positions = bad_rows.breaches(db, dataset, into, contract_of(dataset, present))
    aside += _drop(delivered, into, positions, lost, "bad_value")
    broken += join_files(into, files) if dataset is YEARBOOKS else []
    repeated, positions = bad_rows.repeats(db, dataset, into)
    aside += _drop(delivered, into, positions, lost, "repeated")

    done = Validated([*unsettled, *findings, *broken, *repeated])
    for own in _by_company(deliveries):
        lacks = delivered.habit.whole and own[0].company in valued
        done.findings += unseen(own, delivered.month, set(files), valued=lacks)
    done.tables[DELIVERIES] = [_account(delivered, one, seen, aside) for one in deliveries]
    refused = sum(piece.known for one in deliveries for piece in one.pieces if piece.fate == "refused")
    if seen or refused:
        counts = {"rows": seen.total() + refused, "set_aside": aside.total() + refused}
        done.tables[INPUT_SUMMARY] = [{"dataset": dataset.name, **counts, "digest": f"{digest:x}"}]
    lost += [
        pd.DataFrame([{"company": one.company, "file": one.file, "sheet": one.sheet, "cause": "refused"}])
        for one in deliveries
        if any(piece.fate == "refused" and piece.known for piece in one.pieces)
    ]
    if lost:
        done.tables[SET_ASIDE_ROWS] = pd.concat(lost).assign(dataset=dataset.name)
    if dataset.part_of and aside:
        done.tables[BROKEN_GROUPS] = bad_rows.broken_groups(db, dataset, into, present)
    done.tables[PRINTED_TOTALS] = _totals(delivered, used, keys)
    return done


def _by_company(deliveries: list[Delivery]) -> list[list[Delivery]]:
    groups = defaultdict(list)
    for one in deliveries:
        groups[one.company].append(one)
    return list(groups.values())


def _read_findings(
    delivered: Delivered, files: Mapping[str, Parsed], used: list[Delivery], keys: Mapping[str, str]
) -> Iterator[Finding]:
    """An error in a whole file is that of its companies, and of no other."""
    for found, of_rows in bad_rows.unreadable(delivered.db, delivered.dataset, files):
        companies = [keys.get(found.company or "", found.company)]
        if found.severity == "error" and not of_rows and not found.company:
            companies = sorted({one.company for one in used if one.file == found.file}, key=str) or companies
        yield from (replace(found, company=company) for company in companies)
    for name, source in files.items():
        if source.file.restored:
            yield rules.RESTORED.found(dataset=delivered.dataset.name, file=name, path=source.file.path)


def _delivery(delivered: Delivered) -> str:
    """The columns that tell which delivery a row came in."""
    return ", ".join(
        ("file", "sheet", *(n if n in delivered.present else "NULL" for n in ("company", "as_of")))
    )


def _counted(delivered: Delivered, rows: Path, *, faulty: bool) -> tuple[_Counts, _Counts, int]:
    """Each delivery's visible rows and its unreadable ones, and a digest of them all."""
    # Blank columns add nothing to a row's hash, so a later file that brings a new column changes no digest.
    values = " + ".join(
        _term(f.name, f.default) for f in delivered.dataset.fields if f.name in delivered.present
    )
    source = f"SELECT *, NULL::BIGINT AS fault FROM {parquet([rows])}"
    source += " UNION ALL BY NAME FROM visible WHERE fault IS NOT NULL" * faulty
    found = delivered.db.sql(
        f"SELECT {_delivery(delivered)}, count(*), count(fault), sum(hash({values})) FROM ({source}) GROUP BY ALL"
    ).fetchall()
    seen, aside = (Counter({row[:4]: row[column] for row in found}) for column in (4, 5))
    return seen, +aside, sum(row[6] for row in found)


def _term(name: str, default: object) -> str:
    same = "IS NULL" if default is None else f"= {literal(default)}"
    return (
        f"(CASE WHEN {quoted(name)} {same} THEN 0 ELSE hash(hash({literal(name)}, {quoted(name)})) >> 8 END)"
    )


def _named(delivered: Delivered, rows: str, cause: str) -> pd.DataFrame:
    """These rows, as `set_aside_rows` lists them."""
    whose = ", ".join(name for name in ("company", "policy", "file") if name in {*delivered.present, "file"})
    return as_frame(delivered.db.sql(f'SELECT {whose}, sheet, "row" FROM {rows}')).assign(cause=cause)


def _drop(
    delivered: Delivered, rows: Path, positions: list[int], lost: list[pd.DataFrame], cause: str
) -> _Counts:
    if not positions:
        return Counter()
    delivered.db.register("chosen", pa.table({"file_row_number": positions}))
    source, rest = parquet([rows], ", file_row_number = true"), rows.with_suffix(".partial")
    dropped = delivered.db.sql(
        f"SELECT {_delivery(delivered)}, count(*) FROM {source} SEMI JOIN chosen USING (file_row_number) GROUP BY ALL"
    ).fetchall()
    lost.append(_named(delivered, f"{source} SEMI JOIN chosen USING (file_row_number)", cause))
    kept = f"SELECT * EXCLUDE file_row_number FROM {source} ANTI JOIN chosen USING (file_row_number)"
    delivered.db.execute(copy(kept, rest))
    rest.replace(rows)
    return Counter({row[:4]: row[4] for row in dropped})


def _account(delivered: Delivered, one: Delivery, seen: _Counts, aside: _Counts) -> dict[str, Any]:
    key = (one.file, one.sheet, one.company, one.as_of)
    known: Counter[str] = Counter()
    for piece in one.pieces:
        known[piece.fate] += piece.rows if piece.fate in ("superseded", "not_yet_known") else piece.known
    later = sum(piece.rows - piece.known for piece in one.pieces if piece.fate in ("used", "refused"))
    superseded = known["superseded"] + known["used"] - seen[key]
    return {
        "dataset": delivered.dataset.name,
        "company": one.company,
        "file": one.file,
        "sheet": one.sheet,
        "kind": one.kind,
        "cut_off": one.day,
        "since": one.stamp.since,
        "dated_by": one.dated_by,
        "age_days": (delivered.month - one.day).days if one.day else None,
        "from_archive": one.source.file.restored,
        "rows": one.rows,
        "used": seen[key] - aside[key],
        "superseded": superseded,
        "not_yet_known": known["not_yet_known"] + later,
        "set_aside": aside[key] + known["refused"],
        "superseded_by": one.replaced_by.file if one.replaced_by and superseded else None,
    }


def _totals(delivered: Delivered, used: list[Delivery], keys: Mapping[str, str]) -> pd.DataFrame:
    sources = {one.file: one.source.reading.totals for one in used}
    printed = [totals.assign(file=name) for name, totals in sorted(sources.items()) if len(totals)]
    if not printed:
        return pd.DataFrame()
    totals = pd.concat(printed).assign(dataset=delivered.dataset.name).reindex(columns=PRINTED_TOTALS.names)
    totals["company"] = [keys.get(company, company) for company in totals["company"]]
    return totals[~(totals["year"].astype(float) > last_closed_year(delivered.month))]
