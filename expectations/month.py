"""The suites that a month is held to, each with the rows that it looks at."""

import json
from collections.abc import Iterator

import pandas as pd

from cauce.catalog.datasets import Dataset, all_datasets
from cauce.catalog.datasets.market import CURVES, SERIES
from cauce.catalog.datasets.triangles import TRIANGLES
from cauce.catalog.datasets.yearbooks import YEARBOOKS
from cauce.catalog.frames import as_frame
from cauce.catalog.tables import Table
from cauce.catalog.tables.market import LOSS_FACTORS, MATRICES, POOL_MEMBERS
from cauce.catalog.tables.quality import INPUT_VOLUMES, QUALITY_RESULTS
from cauce.catalog.tables.run import INPUT_SUMMARY, PRINTED_TOTALS
from cauce.engine.work import Work
from cauce.sql.text import quoted
from expectations import rules
from expectations.observations import last_month, statistics
from expectations.outcomes import described, evaluated, findings_of, observed
from expectations.suites import OWN_CHECK, Suite, SuiteError, own_suite, shipped

WATCHED = {
    table.name: table
    for table in (
        *all_datasets().values(),
        INPUT_SUMMARY,
        PRINTED_TOTALS,
        MATRICES,
        POOL_MEMBERS,
        LOSS_FACTORS,
    )
}
CHECKS = (*sorted({suite.check for suite in shipped().values()}), OWN_CHECK)
_OF_MATRICES = ("matrices", "outliers", "loss_factors")
_WHERE = ("company", "line", "file", "sheet", "row", "location")


def validate(work: Work) -> None:
    """Write each expectation's outcome, and report the rows that fail it."""
    validator, results, limits = None, [], work.parameters.table("quality")
    for suite, frame in batches(work):
        if suite.own:
            from expectations.validation import Validator  # takes seconds, and may never be needed

            validator = validator or Validator(limits)
            try:
                outcomes = validator.validate(suite, frame)
            except SuiteError as error:
                work.report(rules.BROKEN_SUITE.found(file=suite.name, cause=error.cause), check=OWN_CHECK)
                continue
        else:
            outcomes = evaluated(suite, frame, limits)
        unseen = _set_aside(work, suite, frame)
        for outcome in outcomes:
            findings = findings_of(suite, outcome, frame)
            work.report(*findings, check=suite.check)
            waived = [work.is_waived(one) for one in findings]
            results.append(
                {"suite": suite.name, "position": outcome.position, "description": described(outcome)}
                | {"rule": outcome.expectation["meta"]["rule"], "expectation": outcome.expectation["type"]}
                | {"severity": outcome.severity, "success": None if outcome.fault else outcome.success}
                | {"examined": outcome.result.get("element_count", len(frame)), "observed": observed(outcome)}
                | {
                    "unexpected": outcome.result.get("unexpected_count"),
                    "waived": bool(waived) and all(waived),
                    "set_aside": unseen,
                }
            )
    work.write(QUALITY_RESULTS, results)
    work.metadata["expectations"] = len(results)
    work.metadata["failed_expectations"] = sum(not result["success"] for result in results)


def _set_aside(work: Work, suite: Suite, frame: pd.DataFrame) -> int:
    """What a suite never saw may be just what would have failed it."""
    datasets = {suite.table} if suite.own else set(frame["dataset"])
    datasets |= {TRIANGLES.name} if suite.table in _OF_MATRICES else set()
    summary = work.read(INPUT_SUMMARY)
    rows = summary.loc[summary["dataset"].isin(datasets), "set_aside"].sum()
    return int(rows + (suite.table in _OF_MATRICES) * (~work.read(POOL_MEMBERS)["valued"]).sum())


def batches(work: Work) -> Iterator[tuple[Suite, pd.DataFrame]]:
    """Each suite that has something to look at, with its frame."""
    for name, frame in _observations(work):
        if len(frame):
            yield shipped()[name], frame.reset_index(drop=True)
    work.watch("files", "expectations/*")
    for path in sorted((work.run.home.root / "expectations").glob("[!.~]*")):
        if path.suffix.lower() in (".md", ".txt"):
            continue
        try:
            suite = own_suite(path)
            if suite.table not in WATCHED:
                known = ", ".join(WATCHED)
                raise SuiteError(
                    f'there is no table "{suite.table}"; name the file, or its meta.table, one of {known}',
                    f'no existe la tabla "{suite.table}"; nombre el archivo o su meta.table como: {known}',
                )
        except SuiteError as error:
            work.report(
                rules.BROKEN_SUITE.found(file=f"expectations/{path.name}", cause=error.cause), check=OWN_CHECK
            )
            continue
        if suite.expectations:
            yield suite, _rows_for(work, suite, WATCHED[suite.table])


def _observations(work: Work) -> Iterator[tuple[str, pd.DataFrame]]:
    yearbooks, cells, members = (work.read(table) for table in (YEARBOOKS, MATRICES, POOL_MEMBERS))
    currencies, limits = {"MXN", *work.distinct(INPUT_VOLUMES, "currency")}, work.parameters
    yield "printed_totals", statistics.printed_totals(work.read(PRINTED_TOTALS))
    if len(yearbooks) or len(members):
        peers = int(limits["quality.outlier_peers"])
        yield "yearbook_totals", statistics.yearbook_totals(yearbooks)
        yield "matrices", statistics.matrices(members, cells)
        yield "exposures", statistics.exposures(cells, yearbooks)
        yield "outliers", statistics.outliers(work.read(LOSS_FACTORS), members, yearbooks, peers)
    delays = limits.table("quality.delay_months")
    dated = {
        "curves": work.read(CURVES),
        "series": work.read(SERIES),
        "triangles": members,
        "yearbooks": yearbooks,
    }
    yield "market_data", statistics.market_data(work.month, dated, currencies, delays)
    work.watch("previous")
    if work.run.previous is None:
        return
    now, before = work.read(INPUT_VOLUMES), work.previous(INPUT_VOLUMES)
    currencies.update(before["currency"].dropna())
    pesos = {currency: work.series.exchange_rate(currency).value for currency in currencies}
    yield "row_counts", last_month.row_counts(work.read(INPUT_SUMMARY), work.previous(INPUT_SUMMARY))
    yield "volumes", last_month.volumes(now, before, pesos)
    yield "companies", last_month.companies(now, before)
    if len(cells):
        yield "restatements", last_month.restatements(work.read(TRIANGLES), work.previous(TRIANGLES))


def volumes(work: Work, dataset: Dataset) -> pd.DataFrame:
    line, currency = (name if name in dataset.names else "NULL" for name in ("line", "currency"))
    telling = (*dataset.key, dataset.amount, "as_of")
    hashed = ", ".join(quoted(f.name) for f in dataset.fields if f.name in telling or f.event)
    amount = f"exact_sum({quoted(dataset.amount)})" if dataset.amount else "NULL"
    rows = work.db.sql(
        f"SELECT company, {line}::VARCHAR AS line, {currency}::VARCHAR AS currency, count(*) AS rows, "
        f"{amount}::DOUBLE AS amount, hex(sum(hash({hashed}))) AS digest, min(file) AS file "
        f"FROM {work.source(dataset)} WHERE company IS NOT NULL GROUP BY 1, 2, 3"
    )
    return as_frame(rows).assign(dataset=dataset.name)


def _rows_for(work: Work, suite: Suite, table: Table) -> pd.DataFrame:
    """Only the columns that the suite mentions, since a portfolio may have millions of rows. Dates stay
    dates, which is what Great Expectations compares them with."""
    text = json.dumps([(one["type"], one["kwargs"]) for one in suite.expectations])
    whole = "expect_table_column" in text
    names = [
        c.name for c in table.columns if c.type != "numbers" and (whole or c.name in text or c.name in _WHERE)
    ]
    rows = work.db.sql(
        f"SELECT {', '.join(map(quoted, names))} FROM {work.source(table)} "
        f"ORDER BY {', '.join(map(quoted, table.key)) or 'ALL'}"
    )
    frame: pd.DataFrame = rows.to_arrow_table().to_pandas(date_as_object=True)
    return frame
