"""The dynamic solvency test of each company of a month. One company's fault stops no other's."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from cauce.catalog.tables.capital import CAPITAL
from cauce.core.findings import Finding
from cauce.projection import rules
from cauce.projection.outcome import Request, Tables, refused, solvency_test
from cauce.projection.rules import RefusedError
from cauce.valuation import Valuation
from cauce.valuation.company import companies


@dataclass(frozen=True)
class Future:
    """The validated rows of `plans` and `adverse_scenarios`, and what was found in reading them."""

    plans: pd.DataFrame
    scenarios: pd.DataFrame
    findings: Sequence[Finding] = ()
    years: int = 0


@dataclass
class Tested:
    """`refusals` are by company."""

    tables: Tables = field(default_factory=lambda: defaultdict(list))
    refusals: dict[str, list[Finding]] = field(default_factory=dict)


def project_month(
    valuation: Valuation, future: Future, run_off: pd.DataFrame, published: Mapping[str, Mapping[str, float]]
) -> Tested:
    """`run_off` is the result of that query, and `published` each company's figures in the revision."""
    found = [one for one in companies(valuation, tables=[CAPITAL]) if one.name in published]
    funded = [one.name for one in found if not math.isnan(published[one.name]["own_funds"])]
    tested = Tested()
    for company in found:
        name = company.name
        errors = [one for one in future.findings if one.severity == "error" and one.company in (None, name)]
        try:
            plans, scenarios = (_rows_of(rows, name, published) for rows in (future.plans, future.scenarios))
            if len(funded) > 1 and (nameless := [row for row in plans if pd.isna(row.company)]):
                raise RefusedError(rules.WHOSE_PLAN, nameless[0])
            if not errors:
                in_force = list(run_off[run_off["company"] == name].itertuples())
                request = Request(plans, scenarios, in_force, future.years, published[name], len(funded) == 1)
                tables = solvency_test(company, request)
        except RefusedError as error:
            errors.append(error.finding)
        if errors:
            tables, tested.refusals[name] = refused(name, errors), errors
        for table, rows in tables.items():
            tested.tables[table] += rows
    return tested


def _rows_of(rows: pd.DataFrame, company: str, valued: Mapping[str, object]) -> list[Any]:
    """Its own and everybody's. If it has none of its own, those of an unknown name may have been meant for it."""
    own, known = rows["company"] == company, rows["company"].isna() | rows["company"].isin(list(valued))
    if not own.any():
        for stray in rows[~known].itertuples():
            raise RefusedError(rules.UNKNOWN_COMPANY, stray, name=stray.company, known=", ".join(valued))
    return list(rows[own | rows["company"].isna()].itertuples())
