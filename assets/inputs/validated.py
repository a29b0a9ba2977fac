"""The step that turns parsed files into the datasets that the valuation reads."""

import difflib
import unicodedata
from collections import defaultdict
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from assets.inputs import bad_rows
from assets.inputs.parsed import Parsed
from assets.inputs.visible import company_keys, view_visible
from assets.inputs.yearbooks import join_files
from assets.step import CONTRACT_CHECK, step
from assets.work import Work
from cauce.datasets import Dataset, all_datasets
from cauce.datasets.companies import COMPANIES, FINANCIALS
from cauce.datasets.yearbooks import YEARBOOKS
from cauce.errors import CauceError
from cauce.findings import Rule, place
from cauce.ingest.cross_checks import all_cross_checks
from cauce.items import all_items
from cauce.months import last_closed_year
from cauce.tables.run import BROKEN_GROUPS, INPUT_FILES, INPUT_SUMMARY, PRINTED_TOTALS
from cauce.warehouse.sqltext import copy, literal, parquet, quoted

UNKNOWN_ITEM = Rule(
    "unknown_item",
    "warning",
    "The item '{item}' is not one that Cauce uses, so it enters no result. The nearest is '{nearest}'.",
    "Cauce no usa el concepto '{item}', así que no entra en ningún resultado. El más parecido es '{nearest}'.",
)
SIMILAR_COMPANIES = Rule(
    "similar_companies",
    "warning",
    "'{company}' and '{other}' are valued as different companies. If they are one, write them alike or list "
    "one as the other's alias in inputs/companies/.",
    "'{company}' y '{other}' se valúan como compañías distintas. Si son una sola, escríbalas igual o registre "
    "una como alias de la otra en inputs/companies/.",
)


@step(
    "inputs",
    reads=[INPUT_FILES],
    writes=[INPUT_SUMMARY, PRINTED_TOTALS, BROKEN_GROUPS, *all_datasets().values()],
)
def validated(work: Work) -> None:
    """Each dataset as the month sees it: its latest snapshot, less the rows that break its contract."""
    files: dict[str, dict[str, Parsed]] = defaultdict(dict)
    listed: Any = work.read(INPUT_FILES).itertuples()
    for row in listed:
        files[row.dataset][row.file] = parsed = Parsed(work.run.home, row.parsed)
        if not parsed.notes.exists():
            raise CauceError(f"{row.file} has changed since `inputs` ran for this month. Run `inputs` again.")
    keys: dict[str, str] = {}
    companies: set[str] = set()
    # `companies` goes first: it names the keys of the rest.
    for name in sorted(files, key=lambda name: name != COMPANIES.name):
        companies |= _validate(work, all_datasets()[name], files[name], keys)
        if name == COMPANIES.name:
            keys = company_keys(work.read(COMPANIES))
    _report_unknown_items(work)
    _report_similar(work, companies)
    for check in all_cross_checks():
        for finding in check.find(work):
            work.report(finding, check=CONTRACT_CHECK, asset=finding.dataset)


def _validate(work: Work, dataset: Dataset, files: dict[str, Parsed], keys: dict[str, str]) -> set[str]:
    present = view_visible(work, dataset, files, keys)
    rows = work.new_part(dataset)
    stored = ", ".join(quoted(name) for name in dataset.names if name in {*present, "file", "sheet", "row"})
    work.db.execute(copy(f"SELECT {stored} FROM visible WHERE fault IS NULL", rows))
    findings = [
        replace(finding, company=keys.get(finding.company or "", finding.company))
        for finding in bad_rows.unreadable(work.db, dataset, files)
    ]
    faulty = " UNION ALL BY NAME FROM visible WHERE fault IS NOT NULL" * any(
        f.severity == "error" for f in findings
    )
    # Blank columns add nothing to a row's hash, so a later file that brings a new column changes no digest.
    values = " + ".join(_term(field.name, field.default) for field in dataset.fields if field.name in present)
    count, digest, companies, seen = work.db.sql(
        f"SELECT count(*), sum(hash({values})), list(DISTINCT {'company' if 'company' in present else 'NULL'}), "
        f"list(DISTINCT file) FROM (FROM {parquet([rows])}{faulty})"
    ).fetchall()[0]

    broken, positions = bad_rows.breaches(work.db, dataset, rows, present)
    _drop(work, rows, positions)
    broken += join_files(rows, files) if dataset is YEARBOOKS else []
    repeated, positions = bad_rows.repeats(work.db, dataset, rows)
    _drop(work, rows, positions)
    work.report(*findings, *broken, *repeated, check=CONTRACT_CHECK, asset=dataset.name)

    if count:
        kept = pq.read_metadata(rows).num_rows
        summary = {"dataset": dataset.name, "rows": count, "set_aside": count - kept, "digest": f"{digest:x}"}
        work.write(INPUT_SUMMARY, [summary])
        if dataset.part_of and kept < count:
            work.write(BROKEN_GROUPS, bad_rows.broken_groups(work.db, dataset, rows, present))
        _write_totals(work, dataset, {name: files[name] for name in sorted(seen)}, keys)
    return {company for company in companies or () if company}


def _term(name: str, default: object) -> str:
    same = "IS NULL" if default is None else f"= {literal(default)}"
    return (
        f"(CASE WHEN {quoted(name)} {same} THEN 0 ELSE hash(hash({literal(name)}, {quoted(name)})) >> 8 END)"
    )


def _drop(work: Work, rows: Path, positions: list[int]) -> None:
    if positions:
        work.db.register("chosen", pa.table({"file_row_number": positions}))
        source, rest = parquet([rows], ", file_row_number = true"), rows.with_suffix(".partial")
        kept = f"SELECT * EXCLUDE file_row_number FROM {source} ANTI JOIN chosen USING (file_row_number)"
        work.db.execute(copy(kept, rest))
        rest.replace(rows)


def _write_totals(work: Work, dataset: Dataset, files: dict[str, Parsed], keys: dict[str, str]) -> None:
    printed = [p.reading.totals.assign(file=name) for name, p in files.items() if len(p.reading.totals)]
    if printed:
        totals = pd.concat(printed).assign(dataset=dataset.name).reindex(columns=PRINTED_TOTALS.names)
        totals["company"] = [keys.get(company, company) for company in totals["company"]]
        work.write(PRINTED_TOTALS, totals[~(totals["year"].astype(float) > last_closed_year(work.month))])


def _report_unknown_items(work: Work) -> None:
    rows = work.read(FINANCIALS)
    unknown: Any = rows[~rows["item"].isin(all_items())].drop_duplicates(["company", "item"]).itertuples()
    for row in unknown:
        nearest = difflib.get_close_matches(row.item, all_items(), n=1, cutoff=0)[0]
        where = {"dataset": FINANCIALS.name, "file": row.file, "location": place(row.sheet, row.row)}
        finding = UNKNOWN_ITEM.found(**where, company=row.company, item=row.item, nearest=nearest)
        work.report(finding, check=CONTRACT_CHECK, asset=FINANCIALS.name)


def _report_similar(work: Work, companies: set[str]) -> None:
    first: dict[str, str] = {}
    for company in sorted(companies):
        letters = "".join(c for c in unicodedata.normalize("NFKD", company.casefold()) if c.isalnum()).lstrip(
            "0"
        )
        if (other := first.setdefault(letters, company)) != company:
            work.report(SIMILAR_COMPANIES.found(company=company, other=other))
