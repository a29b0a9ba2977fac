"""The assets whose part of own funds falls to tier 2 (CUSF 7.1.7)."""

import pandas as pd

from cauce.capital.admissible import Tiers, admissible, tiers_within
from cauce.capital.cusf import rules
from cauce.capital.cusf.blocks import some_of
from cauce.capital.funds import holdings_of, not_negative
from cauce.catalog.datasets.investments import HOLDINGS
from cauce.catalog.items.general import OTHER_LIABILITIES
from cauce.catalog.items.own_funds import WEAK_ASSETS
from cauce.catalog.items.regimes import INTANGIBLE_ASSETS
from cauce.catalog.tables.reserves import RESERVES
from cauce.core.figures import Figure, given, so_far, total
from cauce.core.findings import doubt
from cauce.core.gaps import Gap
from cauce.valuation.company import Company
from cauce.valuation.set_aside import origin

BACKS_BLANK = doubt(
    "backs_blank",
    "{company} does not say what these back: {names}. They are taken to back reserves; if they back capital, own "
    "funds are {amount:,.0f} pesos lower. Write `reserves` or `capital` in their column `backs`, or waive this rule.",
    "{company} no indica la afectación de: {names}. Se toman como afectos a reservas; si respaldan capital, los "
    "fondos propios son {amount:,.0f} pesos menores. Escriba `reservas` o `capital` en su columna `afectación`, o "
    "dispense esta regla.",
)


def weak_assets(company: Company) -> Figure:
    """Those among the holdings that back capital, and what is reported of the other assets."""
    weak = _weak_holdings(company)
    of_capital = weak["backs"] == "capital"
    owed = company.rows(RESERVES)["total"].sum() + company.item(OTHER_LIABILITIES).value
    if (beyond := weak.loc[~of_capital, "pesos"].sum() - owed) > 0:
        company.report(rules.WEAK_BEYOND_LIABILITIES, dataset=HOLDINGS.name, amount=beyond)
    note = "property and unsecured loans that back capital"
    held = given("weak_holdings", weak.loc[of_capital, "pesos"].sum(), HOLDINGS.name, note)
    others = (so_far(not_negative(company.item_or(item, 0))) for item in (INTANGIBLE_ASSETS, WEAK_ASSETS))
    return total([held, *others]).named("all_weak_assets", "CUSF 7.1.7")


def unassigned(company: Company, tiers: Tiers, rcs: Figure) -> list[Gap]:
    """A blank `backs` is taken for reserves. That is a doubt where capital would give lower own funds."""
    weak = _weak_holdings(company)
    if (blank := weak[weak["backs_blank"].astype(bool)]).empty:
        return []
    worst = tiers_within(
        tiers.first + tiers.weak, tiers.weak + blank["pesos"].sum(), tiers.second, tiers.third
    )
    at_stake = (admissible(tiers, rcs, company.parameters) - admissible(worst, rcs, company.parameters)).value
    if not at_stake > 0.005:
        return []
    names = some_of(list(blank["holding"].unique()))
    where = origin(HOLDINGS.name, blank.iloc[0])
    company.valuation.report(
        found := BACKS_BLANK.found(**where, company=company.name, names=names, amount=at_stake)
    )
    if company.valuation.is_waived(found):
        return []
    return [
        Gap("column", "backs", amount=at_stake, en="{name} of {of}", es="la afectación de {of}", of=names)
    ]


def _weak_holdings(company: Company) -> pd.DataFrame:
    """Property and unsecured loans. A loan that gives no kind is taken as unsecured."""
    rows = holdings_of(company)
    kind = rows["counterparty_type"]
    unsecured = kind.isin(("unsecured_loan", "overdue")) | (kind.isna() & (rows["asset_class"] == "loan"))
    return rows[unsecured | (rows["asset_class"] == "property")]
