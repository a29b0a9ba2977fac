"""The gaps that several parts of capital have in common."""

from collections.abc import Sequence
from typing import Any

from cauce.catalog.tables import Table
from cauce.catalog.tables.capital import CAPITAL_GAPS
from cauce.core.figures import Figure
from cauce.core.gaps import Gap, Kind, as_gap
from cauce.valuation.company import Company, gap_in

HOLDINGS = Gap("dataset", "holdings")
BACKING = Gap("dataset", "holdings", en="{name} that back reserves", es="inversiones afectas a las reservas")
PREMIUM_BY_LINE = Gap("item", "written_premium", en="{name} by line", es="{name} por ramo")


def of_line(kind: Kind, name: str, line: str) -> Gap:
    return Gap(kind, name, line=line, en="{name} of {line}", es="{name} de {line}")


def reserve(name: str, line: str) -> Gap:
    """A reserve that the line needs, and that has no figure."""
    return of_line("reserve", name, line)


def reserves(line: str | None = None) -> Gap:
    return Gap("result", "reserves", line=line, es="las reservas ({line})" if line else "las reservas")


def pool(line: str) -> Gap:
    return Gap("factor", "pools", line=line, en="a market pool for {line}", es="índices de mercado de {line}")


def complete(result: Gap, article: str = "") -> Gap:
    """It has a figure, which is itself incomplete."""
    en, es = article + "complete {of.en}", "{of} sin faltantes"
    return Gap("result", result.name, line=result.line, en=en, es=es, of=result.phrase)


def not_negative(item: str) -> Gap:
    gap, en, es = as_gap(item), "{item} of 0 or more", "{item} de 0 o más"
    return Gap("value", gap.name, line=gap.line, en=en, es=es, item=item)


def above_zero(name: str) -> Gap:
    return Gap("value", name, en="{name} above 0", es="{name} mayor que 0")


def column_of(column: str, dataset: str, names: Sequence[str]) -> Gap:
    """A column that is blank in the rows with these names."""
    en, es = "{name} of {n} {dataset}, such as {first}", "{name} en {n} renglones de {dataset}, como {first}"
    return Gap("column", column, en=en, es=es, n=len(names), dataset=dataset, first=names[0])


def behind(company: Company, table: Table) -> list[Gap]:
    """What the company's one row of another step's table lacks, if it is incomplete."""
    if all(row.status == "complete" for row in company.records(table)):
        return []
    return company.lacked(table.name) or [complete(Gap("result", table.name), "a ")]


def hand_on(company: Company, figure: Figure) -> list[dict[str, Any]]:
    """The rows of `capital_gaps` from which a later step takes what the figure lacks."""
    return [
        {"company": company.name, "figure": figure.name, "position": position, "line": gap.line} | gap.columns
        for position, gap in enumerate(map(as_gap, figure.missing))
    ]


def handed_on(company: Company, figure: str) -> list[Gap]:
    return [gap_in(row) for row in company.records(CAPITAL_GAPS) if row.figure == figure]
