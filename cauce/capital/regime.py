"""How a capital regime is declared, in Cauce or in a plug-in, and the one writer of what it gives."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal

from cauce.capital.assessment import Assessment, Detail
from cauce.capital.books import book
from cauce.capital.funds import scale_lacks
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
from cauce.catalog.tables.treaties import RECOVERABLES
from cauce.core.discovery import declared
from cauce.core.errors import CauceError
from cauce.core.figures import Figure
from cauce.core.findings import Phrase, info, warning
from cauce.core.gaps import Gap, worded
from cauce.valuation import Valuation
from cauce.valuation.company import Company, companies

_VOLUMES = (PREMIUM_VOLUMES, LIFE_VOLUMES, PENSION_CAPITAL)
_RESERVES = (BEST_ESTIMATES, UNVALUED_RESERVES, RECOVERABLES)
_READS = (FINANCIALS, SERIES, YEARBOOKS, HOLDINGS, REINSURANCE, *_RESERVES, *_VOLUMES)
WRITES = (CAPITAL, CAPITAL_COMPONENTS, CAPITAL_DETAILS)

_NAMED_IN_A_FINDING = 8
_INCOMPLETE = (
    "Under {regime}, the result of {company} is incomplete. Supply: {missing}{more}. The view "
    "`capital_components` says which part needs each.",
    "Bajo {regime}, el resultado de {company} está incompleto. Proporcione: {missing}{more}. La vista "
    "`capital_components` indica qué parte requiere cada dato.",
)
PARTIAL_COVER = warning("regime_cover_incomplete", *_INCOMPLETE)
NO_COVER = info("regime_incomplete", *_INCOMPLETE)


@dataclass(frozen=True)
class Regime:
    """`title` is as it reads within a sentence. `assess` gives None for a company that the regime does not
    apply to. It is asked about those with business in force or premium of the month, with any of `items`, or
    with rows in any of `tables`: a triangle or a yearbook row alone is history. It may read those tables, the
    usual ones, and `also_reads`.

    >>> from datetime import date
    >>> from cauce.catalog.items.general import OWN_FUNDS
    >>> def assess(company: Company) -> Assessment:
    ...     charge = (0.2 * company.item(WRITTEN_PREMIUM)).named("premium_risk")
    ...     return Assessment.of([charge], company.item(OWN_FUNDS))
    >>> fifth = Regime("fifth", "internal", Phrase("a fifth of premium", "un quinto de la prima"), assess)
    >>> month = date(2018, 12, 31)
    >>> reported = {"company": "acme", "month": month, "item": "written_premium", "amount": 50.0}
    >>> fifth.run(valuation := Valuation(month, {FINANCIALS: [reported]}))
    >>> valuation.read(CAPITAL)[["requirement", "status", "missing"]].values.tolist()
    [[10.0, 'incomplete', 'own_funds']]
    """

    name: str
    standing: Literal["estimate", "superseded", "guidance", "internal"]
    title: Phrase
    assess: Callable[[Company], Assessment | None]
    items: tuple[Item, ...] = ()
    tables: tuple[Table, ...] = ()
    also_reads: tuple[Table, ...] = ()
    separator: str = "; "
    """Between the gaps in its `missing` cells."""

    @property
    def reads(self) -> tuple[Table, ...]:
        return tuple(dict.fromkeys((*_READS, *self.tables, *self.also_reads)))

    def run(self, valuation: Valuation) -> None:
        """Assess every company, and write the results."""
        results, items = Results(valuation, self), (WRITTEN_PREMIUM, AMOUNT_AT_RISK, *self.items)
        for company in companies(valuation, items, (*_VOLUMES, *self.tables)):
            if result := self.assess(company):
                results.add_requirement(company, result)
                row, missing = results.add_cover(
                    company, result.requirement, result.own_funds, self._set_aside(company)
                )
                if named := missing[:_NAMED_IN_A_FINDING]:
                    # A ratio on a partial requirement flatters the company; without one, nobody is misled.
                    rule = NO_COVER if row["cover_ratio"] is None else PARTIAL_COVER
                    more = f" (+{len(missing) - len(named)})" if named != missing else ""
                    company.report(rule, regime=self.title, missing=worded(named, "; "), more=more)
        results.write()

    def _set_aside(self, company: Company) -> list[Gap]:
        gaps, en, es = (
            scale_lacks(company),
            "the rows set aside from {name}",
            "los renglones apartados de {name}",
        )
        for dataset in (table for table in self.reads if isinstance(table, Dataset)):
            lost = company.set_aside(dataset)
            if lost and dataset is YEARBOOKS:
                # They hold the whole market's lines.
                lost = [gap for line in book.lines(company) for gap in company.set_aside(dataset, line=line)]
            gaps += [Gap("rows", gap.name, amount=gap.amount, en=en, es=es) for gap in lost[:1]]
        return gaps


@cache
def regimes() -> dict[str, Regime]:
    """Cauce's own and the plug-ins', by name."""
    found = declared("cauce.capital", Regime, plugins=True)
    if twice := [name for name, count in Counter(one.name for one in found).items() if count > 1]:
        raise CauceError(
            f"Two capital regimes are named '{twice[0]}'. Rename the plug-in's.",
            f"Hay dos regímenes de capital llamados '{twice[0]}'. Cambie el nombre al del complemento.",
        )
    return {one.name: one for one in found}


def added_regimes() -> list[Regime]:
    own = declared("cauce.capital", Regime)
    return [one for one in regimes().values() if one not in own]


class Results:
    """A regime's rows of `capital`, its components and details, with their workings and `missing_inputs`.
    The requirement and its cover are added apart, as the CUSF's are the work of two steps."""

    def __init__(self, valuation: Valuation, regime: Regime) -> None:
        self._valuation, self._regime = valuation, regime
        self.rows: dict[Table, list[dict[str, Any]]] = defaultdict(list)

    def add_requirement(self, company: Company, result: Assessment) -> None:
        name, missing = self._regime.name, result.requirement.missing
        for part in result.components:
            source = "supplied" if part.name in result.supplied else "computed"
            ours = result.computed.get(part.name)
            self.rows[CAPITAL_COMPONENTS].append(
                {"company": company.name, "regime": name, "component": part.name, "amount": part.value}
                | {"source": source if part.assessed else "not_assessed", "missing": self._cell(part.missing)}
                | {"computed": ours.value if ours else None}
            )
            self._valuation.lacks(
                company.name, name, (g for g in part.missing if g in missing), part=part.name
            )
        in_parts = {gap for part in result.components for gap in part.missing}
        self._valuation.lacks(company.name, name, (gap for gap in missing if gap not in in_parts))
        self._valuation.explain(company.name, f"capital/{name}", result.requirement)
        self.add_details(company, result.details)

    def add_cover(
        self, company: Company, requirement: Figure, funds: Figure, set_aside: Sequence[Gap] = ()
    ) -> tuple[dict[str, Any], list[str]]:
        """Returns the row of `capital`, and all that it lacks."""
        name, own = self._regime.name, (*requirement.missing, *funds.missing)
        missing = list(dict.fromkeys((*own, *set_aside)))
        self._valuation.lacks(company.name, name, funds.missing, part="own_funds")
        self._valuation.lacks(company.name, name, (gap for gap in set_aside if gap not in own))
        shown = funds if funds.name == "own_funds" else funds.named("own_funds")
        self._valuation.explain(company.name, f"own_funds/{name}", shown)
        self.rows[CAPITAL].append(
            {"company": company.name, "regime": name, "standing": self._regime.standing}
            | {"requirement": requirement.value, "own_funds": funds.value}
            | {"cover_ratio": cover_ratio(funds, requirement), "missing": self._cell(missing)}
            | {"status": "incomplete" if missing else "complete"}
        )
        return self.rows[CAPITAL][-1], missing

    def add_details(self, company: Company, details: Iterable[Detail]) -> None:
        for detail in details:
            figure = detail.figure
            note = detail.note or (f"lacks {self._cell(figure.missing)}" if figure.missing else None)
            self.rows[CAPITAL_DETAILS].append(
                {"company": company.name, "regime": self._regime.name, "component": detail.component}
                | {"item": figure.name, "line": detail.line, "amount": figure.value, "note": note}
            )

    def write(self) -> None:
        for table, rows in self.rows.items():
            self._valuation.write(table, rows)
        if capital := self.rows.get(CAPITAL):
            self._valuation.metadata["companies"] = len(capital)
            self._valuation.metadata["complete"] = sum(row["status"] == "complete" for row in capital)

    def _cell(self, missing: Iterable[str]) -> str | None:
        return self._regime.separator.join(missing) or None
