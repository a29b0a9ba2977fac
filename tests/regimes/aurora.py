"""Aurora, the small company that the three regimes' pages work through, and helpers to read results."""

import math

import pandas as pd
from pytest import approx

from assets.step import all_steps, steps_to
from cauce.catalog.tables.capital import CAPITAL, CAPITAL_COMPONENTS, CAPITAL_DETAILS
from cauce.catalog.tables.run import FINDINGS, WORKINGS
from cauce.core.months import parse_month
from pipelines import runner

FINANCIALS = {
    ("written_premium", "motor"): 1000,
    ("retained_premium", "motor"): 800,
    ("incurred_claims", "motor"): 700,
    ("written_premium", "earthquake"): 100,
    ("retained_premium", "earthquake"): 20,
    ("incurred_claims", "earthquake"): 10,
    ("pml", "earthquake"): 60,
    ("shortfall_total", ""): 0,
    ("shortfall_foreign", ""): 50,
    ("shortfall_indexed", ""): 0,
    ("shortfall_liquidity", ""): 0,
    ("deduction_excess_of_loss", ""): 15,
    ("guarantee_capital", ""): 300,
    ("value_at_risk", ""): 20,
}
EARLIER = {
    ("incurred_claims", "motor", "2017-12"): 600,
    ("incurred_claims", "motor", "2016-12"): 500,
}
REINSURANCE = """\
company,reinsurer,line,ceded_premium,xl_cost,rating,quality,registered
{0},Norte,motor,150,10,AA,1.0,true
{0},Isla,motor,50,0,,,false
{0},Sur,earthquake,80,0,A,0.5,true
"""
HOLDINGS = """\
company,holding,asset_class,value,rating,backs,issuer
{0},bonos,government,500,,reserves,
{0},deposit,bank,250,,reserves,
{0},notes,corporate,100,AA,reserves,
{0},cetes,government,200,,capital,
{0},shares,equity,100,,capital,Acme
"""
SETTINGS = """
[regimes]
market_retention = { motor = 0.85, earthquake = 0.3, life = 0.9, bonds = 0.8 }
"""
MARKET_RATIOS = {"motor": (0.6, 0.7, 0.8, 0.7), "earthquake": (0.1, 0.1, 0.1, 0.5)}


def financials(folder, company, amounts, month="2018-12"):
    """`amounts` are keyed by item and line, and optionally month. None leaves one out."""
    rows = [
        {"company": company, "item": key[0], "line": key[1], "month": (*key, month)[2], "amount": amount}
        for key, amount in amounts.items()
        if amount is not None
    ]
    folder.put(f"financials/{company}.csv", pd.DataFrame(rows))


def market(folder, settings=SETTINGS):
    """Prices that rise 5% each January, and four years of the whole market."""
    days = pd.date_range("2016-01-01", "2019-02-28", freq="ME")
    inpc = {"series": "inpc", "date": days.date, "value": 100 * 1.05 ** (days.year - 2016)}
    folder.put("series/inpc.csv", pd.DataFrame(inpc))
    years = [
        {"year": 2015 + n, "line": line, "written_premium": 10_000, "claims": 10_000 * ratio}
        for line, ratios in MARKET_RATIOS.items()
        for n, ratio in enumerate(ratios)
    ]
    folder.put("yearbooks/market.csv", pd.DataFrame(years))
    folder.settings(settings)


def aurora(folder, company="aurora", changes=None, reinsurance=REINSURANCE, holdings=HOLDINGS):
    financials(folder, company, FINANCIALS | EARLIER | (changes or {}))
    for name, text in (("reinsurance", reinsurance), ("holdings", holdings)):
        if text:
            folder.put(f"{name}/{company}.csv", text.format(company))


class Results:
    """One regime's tables, from a single pass over the steps that it needs."""

    def __init__(self, folder, regime, month="2018-12", also=()):
        with runner.trial(folder.home, parse_month(month)) as run:
            for step in steps_to(all_steps()[regime].name):
                runner.execute(run, step)
            tables = (CAPITAL, CAPITAL_COMPONENTS, CAPITAL_DETAILS, FINDINGS, WORKINGS, *also)
            self.tables = {table.name: run.read(table) for table in tables}
        self.regime = regime
        self.capital = self._own("capital").set_index("company")
        self.findings = self.tables["findings"].query("asset == @regime")

    def components(self, company, column="amount"):
        rows = self._own("capital_components").query("company == @company")
        return dict(zip(rows["component"], rows[column], strict=True))

    def detail(self, company, component, item, line=None, column="amount"):
        rows = self._own("capital_details").query(
            "company == @company and component == @component and item == @item"
        )
        (value,) = rows.loc[rows["line"].isna() if line is None else rows["line"] == line, column]
        return value

    def check_identities(self):
        """Components add up, and every step of the workings follows from its terms."""
        for company, requirement in self.capital["requirement"].dropna().items():
            assert pd.Series(self.components(company)).sum() == approx(requirement, abs=1e-9)
        workings = self.tables["workings"].query("subject.str.endswith(@self.regime)")
        for (company, subject), nodes in workings.groupby(["company", "subject"]):
            values = nodes.sort_values("node")["value"].tolist()
            column = "requirement" if subject.startswith("capital") else "own_funds"
            assert values[0] == approx(self.capital.loc[company, column], nan_ok=True)
            for node in nodes.dropna(subset=["formula", "value"]).itertuples():
                arithmetic = node.formula.format(*(f"({value})" for value in values))
                assert eval(arithmetic, {"sqrt": math.sqrt}) == approx(node.value, abs=1e-6), node

    def _own(self, name):
        return self.tables[name][self.tables[name]["regime"] == self.regime]
