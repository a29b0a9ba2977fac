"""Load each company's book for the regimes beside the CUSF, and publish what a regime makes of it."""

from collections.abc import Iterable, Sequence
from functools import cached_property, partial
from typing import Any

import pandas as pd

from assets.capital.funds import scale_lacks
from cauce.capital.assessment import Assessment, Detail
from cauce.capital.books.book import Book
from cauce.capital.books.context import Context
from cauce.capital.own_funds import cover_ratio
from cauce.catalog.datasets import Dataset
from cauce.catalog.datasets.companies import FINANCIALS
from cauce.catalog.datasets.investments import HOLDINGS, REINSURANCE
from cauce.catalog.datasets.market import SERIES
from cauce.catalog.datasets.yearbooks import YEARBOOKS
from cauce.catalog.items import Item
from cauce.catalog.items.general import WRITTEN_PREMIUM
from cauce.catalog.items.regimes import AMOUNT_AT_RISK
from cauce.catalog.tables import Table
from cauce.catalog.tables.capital import CAPITAL, CAPITAL_COMPONENTS, CAPITAL_DETAILS
from cauce.catalog.tables.life import LIFE_VOLUMES
from cauce.catalog.tables.pensions import PENSION_CAPITAL
from cauce.catalog.tables.reserves import BEST_ESTIMATES, PREMIUM_VOLUMES, UNVALUED_RESERVES
from cauce.core.figures import Figure
from cauce.core.findings import Phrase, Rule
from cauce.core.missing import in_both_languages
from cauce.engine.work import Work
from cauce.market.yearbook import Yearbook
from cauce.valuation.set_aside import Gaps

_VOLUMES = (PREMIUM_VOLUMES, LIFE_VOLUMES, PENSION_CAPITAL)
BOOK_READS = (
    FINANCIALS,
    SERIES,
    YEARBOOKS,
    HOLDINGS,
    REINSURANCE,
    BEST_ESTIMATES,
    UNVALUED_RESERVES,
    *_VOLUMES,
)
BOOK_WRITES = (CAPITAL, CAPITAL_COMPONENTS, CAPITAL_DETAILS)

_REGIMES = {
    "solvency_i": (Phrase("Solvency I", "Solvencia I"), "superseded"),
    "assal": (Phrase("ASSAL's margin", "el margen de ASSAL"), "guidance"),
    "standard_formula": (Phrase("the standard formula", "la fórmula estándar"), "estimate"),
}
_NAMED_IN_A_FINDING = 8
_LEAST_LISTED = 0.9

_INCOMPLETE = (
    "Under {regime}, the result of {company} is incomplete. Supply: {missing}. The view `capital_components` "
    "says which part needs each.",
    "Bajo {regime}, el resultado de {company} está incompleto. Proporcione: {missing}. La vista "
    "`capital_components` indica qué parte requiere cada dato.",
)
PARTIAL_COVER = Rule("regime_cover_incomplete", "warning", *_INCOMPLETE)
NO_COVER = Rule("regime_incomplete", "info", *_INCOMPLETE)
FLOORED = Rule(
    "regime_negative_amount",
    "warning",
    "Under {regime}, these amounts of {company} are negative and count as 0: {names}. Check their sign.",
    "Bajo {regime}, estos montos de {company} son negativos y cuentan como 0: {names}. Revise su signo.",
)
UNLISTED = Rule(
    "regime_cessions_unlisted",
    "warning",
    "{company} cedes {ceded:,.0f} of premium, and `reinsurance` lists only {listed:,.0f}. Under {regime} the "
    "rest bears no charge for the reinsurers' quality. List every reinsurer.",
    "{company} cede {ceded:,.0f} de prima y `reinsurance` solo registra {listed:,.0f}. Bajo {regime}, el "
    "resto no lleva cargo por la calidad de los reaseguradores. Registre a todos los reaseguradores.",
)


class Books:
    """For a step that reads `BOOK_READS` and writes `BOOK_WRITES`."""

    def __init__(self, work: Work, regime: str) -> None:
        self._work, self._regime = work, regime
        self._tables: dict[Table, tuple[dict[Any, pd.DataFrame], pd.DataFrame]] = {}
        self._rows: dict[Table, list[dict[str, Any]]] = {table: [] for table in BOOK_WRITES}

    @cached_property
    def context(self) -> Context:
        work = self._work
        yearbook = Yearbook(work.read(YEARBOOKS))
        return Context(
            work.month, work.settings.regimes, work.parameters, work.financials, work.series, yearbook
        )

    def open(self, items: Iterable[Item] = (), tables: Iterable[Table] = ()) -> list[Book]:
        """The companies with business in force or premium of the month, or with any of `items` or `tables`.
        A triangle or a yearbook row alone is history, and opens no book."""
        companies = set(self._work.financials.companies(WRITTEN_PREMIUM, AMOUNT_AT_RISK, *items))
        for table in (*_VOLUMES, *tables):
            companies |= self._grouped(table)[0].keys()
        return [Book(name, self.context, partial(self._rows_of, name)) for name in sorted(companies)]

    def add(self, book: Book, result: Assessment) -> None:
        key, (title, standing) = {"company": book.company, "regime": self._regime}, _REGIMES[self._regime]
        requirement, funds = result.requirement, result.own_funds
        missing = list(dict.fromkeys((*requirement.missing, *funds.missing, *self._set_aside(book))))
        ratio = cover_ratio(funds, requirement)
        self._rows[CAPITAL].append(
            key
            | {"requirement": requirement.value, "own_funds": funds.value, "cover_ratio": ratio}
            | {"status": "incomplete" if missing else "complete", "missing": _listed(missing)}
            | {"standing": standing}
        )
        self._rows[CAPITAL_COMPONENTS] += [key | _component(part, result) for part in result.components]
        self._rows[CAPITAL_DETAILS] += [key | _detail(detail) for detail in result.details]
        self._work.explain(book.company, f"capital/{self._regime}", requirement)
        self._work.explain(book.company, f"own_funds/{self._regime}", _as_own_funds(funds))
        if missing:
            # A ratio on a partial requirement flatters the company; without one, nobody is misled.
            rule, named = PARTIAL_COVER if ratio is not None else NO_COVER, missing[:_NAMED_IN_A_FINDING]
            text = "; ".join(named) + (f" (+{len(missing) - len(named)})" if named != missing else "")
            self._work.report(
                rule.found(company=book.company, regime=title, missing=in_both_languages([text]))
            )
        if book.floored:
            names = ", ".join(sorted(book.floored))
            self._work.report(FLOORED.found(company=book.company, regime=title, names=names))

    def check_cessions(self, book: Book) -> None:
        """For a regime that weighs each cession by its reinsurer."""
        (ceded, listed), title = book.cessions(), _REGIMES[self._regime][0]
        if 0 < listed < _LEAST_LISTED * ceded:
            self._work.report(UNLISTED.found(company=book.company, ceded=ceded, listed=listed, regime=title))

    def publish(self) -> None:
        for table, rows in self._rows.items():
            self._work.write(table, rows)
        self._work.metadata["companies"] = len(self._rows[CAPITAL])
        self._work.metadata["complete"] = sum(row["status"] == "complete" for row in self._rows[CAPITAL])

    def _set_aside(self, book: Book) -> list[str]:
        return self._out_of_scale.get(book.company, []) + [
            f"the rows set aside from {dataset.name}"
            for dataset, gaps in self._gaps.items()
            if any(
                gaps.reach(book.company, line) for line in (book.lines if dataset is YEARBOOKS else [None])
            )
        ]

    @cached_property
    def _out_of_scale(self) -> dict[str | None, list[str]]:
        return scale_lacks(self._work)

    @cached_property
    def _gaps(self) -> dict[Dataset, Gaps]:
        return {t: self._work.gaps(t) for t in dict.fromkeys(self._work.step.reads) if isinstance(t, Dataset)}

    def _grouped(self, table: Table) -> tuple[dict[Any, pd.DataFrame], pd.DataFrame]:
        if table not in self._tables:
            rows = self._work.read(table)
            self._tables[table] = dict(list(rows.groupby("company"))), rows.iloc[:0]
        return self._tables[table]

    def _rows_of(self, company: str, table: Table) -> pd.DataFrame:
        by_company, none = self._grouped(table)
        return by_company.get(company, none)


def _as_own_funds(funds: Figure) -> Figure:
    return funds if funds.name == "own_funds" else funds.named("own_funds")


def _listed(names: Sequence[str]) -> str | None:
    return "; ".join(names) or None


def _component(part: Figure, result: Assessment) -> dict[str, Any]:
    ours = result.supplied.get(part.name)
    source = "not_assessed" if not part.assessed else "supplied" if ours else "computed"
    row = {"component": part.name, "amount": part.value, "source": source, "missing": _listed(part.missing)}
    return row | {"computed": ours.value if ours else None}


def _detail(detail: Detail) -> dict[str, Any]:
    figure = detail.figure
    note = detail.note or (f"lacks {_listed(figure.missing)}" if figure.missing else None)
    row = {"component": detail.component, "item": figure.name, "line": detail.line}
    return row | {"amount": figure.value, "note": note}
