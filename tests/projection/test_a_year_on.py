"""Companies whose next year goes exactly to plan: year 1 against really valuing that year's files."""

import numpy as np
import pandas as pd
import pytest

from tests.folder import Folder
from tests.projection.desk import assert_adds_up, path, project, reported

pytestmark = pytest.mark.slow

RATE, ADMIN, ACQUISITION, DIVIDENDS = 0.07, 0.08, 0.2, 2e6
# Each line's premium of 2018, its retention and loss ratio, and its policies' years.
LINES = {
    "general": {
        "motor": (240e6, 0.9, 0.62, 1),
        "liability": (60e6, 0.7, 0.45, 2),
        "earthquake": (30e6, 0.3, 0.1, 1),
    },
    "surety": {"bonds_administrative": (40e6, 0.7, 0.3, 2)},
}
HOLDINGS = {"general": 420e6, "surety": 160e6, "life": 150e6, "selling": 150e6, "pensions": 930e6}
LIFE = {"life": 2018, "selling": 2019}  # the last year of sales
MONTHS = pd.date_range("2012-01-01", "2019-12-01", freq="MS") + pd.Timedelta(days=14)
RENT, INFLATION = 3e6, 0.04
DEATHS, LAPSES, PREMIUM, ASSURED = 0.004, 0.05, 9_000, 1e6


def growth(year):
    """8% a year so far, and 20% in the plan."""
    return np.where(year > 2018, 1.2, 1.08 ** (year - 2018.0))


def listing(company, line):
    written, retention, _, years = LINES[company][line]
    rows = pd.DataFrame({"company": company, "line": line, "start": MONTHS, "retention": retention})
    rows["end"], rows["policy"] = rows["start"] + pd.DateOffset(years=years), rows.index
    return rows.assign(premium=written / 12 * growth(MONTHS.year))


def earned(company, line, year):
    rows = listing(company, line)
    ends = [pd.Timestamp(one, 12, 31) for one in (year - 1, year)]
    before, after = (((day - rows["start"]) / (rows["end"] - rows["start"])).clip(0, 1) for day in ends)
    return (rows["premium"] * (after - before)).sum()


def claims_reserves(company, line, year):
    """A fifth of the year's claims are pending. The SONR is 12% of its premium, and a quarter of that of the last."""
    if company == "surety":
        return 0.0, 0.0
    now, before = (earned(company, line, one) for one in (year, year - 1))
    return 0.2 * LINES[company][line][2] * now, 0.12 * (now + before / 4)


def general_cash(company):
    cash = 0.0
    for line, (written, kept, loss_ratio, _) in LINES[company].items():
        set_aside = sum(claims_reserves(company, line, 2019)) - sum(claims_reserves(company, line, 2018))
        paid = loss_ratio * earned(company, line, 2019) - set_aside
        cash += 1.2 * written * (kept * (1 - ACQUISITION) - ADMIN) - kept * paid
    return cash


def life_policies(company, year):
    """Ten-year term policies with five premiums, 60 sold each month: as many as the tables leave."""
    start = pd.Series(MONTHS[MONTHS.year <= min(year, LIFE[company])])
    lived = (pd.Timestamp(year, 12, 31) - start).dt.days / 365
    alive = 60 * (1 - DEATHS) ** lived * (1 - LAPSES) ** (year - start.dt.year)
    rows = {"company": company, "policy": start.index, "product": "term", "start": start, "issue_age": 40}
    rows |= {"term_years": 10, "premium_years": 5, "as_of": f"{year}-12"}
    return pd.DataFrame(rows | {"sum_assured": alive * ASSURED, "premium": alive * PREMIUM})


def life_premium(company, year):
    rows = life_policies(company, year)
    return rows.loc[rows["start"].dt.year > year - 5, "premium"].sum()


def life_cash(company):
    exposed = np.mean([life_policies(company, year)["sum_assured"].sum() for year in (2018, 2019)])
    return life_premium(company, 2019) * (1 - ADMIN) - DEATHS * exposed


def new_business():
    """A new policy's value, and its claims until December, over its first premium."""
    worth = ((1 - DEATHS) * (1 - LAPSES) / (1 + RATE)) ** np.arange(10)
    claims = DEATHS * ASSURED / PREMIUM
    margin = (1 - ADMIN) * worth[:5].sum() - claims * worth.sum() / (1 + RATE) ** 0.5
    return {"new_business_margin": margin, "loss_ratio": claims / 2, "admin_ratio": ADMIN}


def pensioners(year):
    """Women of 60 to 79, of whom 3% die each year. Their rents stand for as many as are left."""
    rows = {
        "company": "pensions",
        "policy": range(20),
        "member": 1,
        "role": "holder",
        "sex": "F",
        "invalid": False,
    }
    rows |= {"birth_date": [f"{1939 + n}-06-15" for n in range(20)], "issued": "2005-03-01", "bonus": False}
    rows |= {"branch": "invalidity_life", "pension_type": "invalidity", "mortality_table": "p"}
    return pd.DataFrame(
        rows | {"rent": RENT * 0.97 ** (year - 2018), "stated_on": "2018-12-31", "as_of": f"{year}-12"}
    )


def pension_holdings(year):
    """The payroll is paid through the year, and the special fund takes what that frees of the contingency reserve."""
    whole = HOLDINGS["pensions"]
    if year == 2019:
        paid = 20 * RENT * 0.985 * (1 + INFLATION / 2) + 1e6
        whole += RATE * (whole - paid / 2) - paid - 0.02 * paid - DIVIDENDS
    rows = {"company": "pensions", "holding": ["UDIBONO", "CETES"], "asset_class": "government"}
    rows |= {
        "value": [0.92 * whole, 0.08 * whole],
        "backs": ["reserves", "capital"],
        "indexed": [True, False],
    }
    rows |= {"rate": [0.04, RATE], "maturity": [f"{year + 40}-12-31", f"{year + 1}-12-31"]}
    return pd.DataFrame(rows | {"as_of": f"{year}-12"})


def holdings(company, year):
    if company == "pensions":
        return pension_holdings(year)
    whole = HOLDINGS[company]
    if year == 2019:
        cash = life_cash(company) if company in LIFE else general_cash(company)
        whole += cash + RATE * (whole + cash / 2) - DIVIDENDS
    rows = {"holding": ["CETES", "BONO", "ACME", "FUND"], "value": whole * np.array([0.5, 0.35, 0.04, 0.11])}
    rows |= {
        "asset_class": ["government", "government", "corporate", "equity"],
        "duration": [0.5, 4, 3, None],
    }
    rows |= {"backs": ["reserves", "reserves", "capital", "capital"], "rating": [None, None, "A", None]}
    return pd.DataFrame(
        rows | {"company": company, "issuer": [None, None, "Acme", None], "as_of": f"{year}-12"}
    )


def financials():
    for company, lines in LINES.items():
        for line, (written, kept, loss_ratio, _) in lines.items():
            for year in range(2015, 2020):
                premium, gone = written * float(growth(year)), earned(company, line, year)
                items = {
                    "written_premium": premium,
                    "retained_premium": kept * premium,
                    "earned_premium": gone,
                }
                items |= {"incurred_claims": loss_ratio * gone}
                items |= (
                    {"known_claims": claims_reserves(company, line, year)[0]} if company == "general" else {}
                )
                yield reported(company, f"{year}-12", line, **items)
    premiums = listing("general", "earthquake")
    # 35% of the retained earned premium is added to it.
    added = {"2018": 0, "2019": 0.35 * 0.3 * earned("general", "earthquake", 2019)}
    # And to this one, 15% of the new bonds' retained expected claims.
    contingency = {"2018": 0, "2019": 0.15 * 0.7 * 0.005 * 100 * 1.2 * 40e6}
    for year, years in (("2018", 0), ("2019", 1)):
        month, unexpired = f"{year}-12", premiums["premium"][premiums["start"].dt.year == int(year)].sum()
        reserve = 20e6 * (1 + RATE) ** years + added[year] * (1 + RATE / 2)
        yield reported("general", month, "earthquake", catastrophe_reserve=reserve, pml=2 * unexpired)
        reserve = 5e6 * (1 + RATE) ** years + contingency[year] * (1 + RATE / 2)
        yield reported(
            "surety", month, contingency_reserve=reserve, principal_limit=1e10, claim_payment_probability=0.5
        )
        for company in LIFE:
            written, before = (life_premium(company, int(year) - back) for back in (0, 1))
            premiums_of = {
                "written_premium": written,
                "earned_premium": written,
                "prior_earned_premium": before,
            }
            yield reported(company, month, "life_individual", **premiums_of)
        yield reported("pensions", month, mismatch_horizon=30)
        for company in HOLDINGS:
            yield reported(company, month, other_assets=5e6, other_liabilities=8e6, has_credit_rating=1)


@pytest.fixture(scope="module")
def years(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("years"))
    patterns = "".join(f"{line} = [60, 30, 10]\n" for lines in LINES.values() for line in lines)
    folder.settings(f"[reserves.patterns]\n{patterns}")
    folder.put("policies", pd.concat(listing("general", line) for line in LINES["general"]))
    bonds = listing("surety", "bonds_administrative")
    bonds = bonds.assign(
        bonded_amount=100 * bonds.pop("premium"), released=bonds["end"], principal=bonds["policy"]
    )
    folder.put("bonds", bonds.assign(claimed=0, collateral_type="cash", collateral=bonds["bonded_amount"]))
    folder.put(
        "life_policies", pd.concat(life_policies(name, year) for name in LIFE for year in (2018, 2019))
    )
    product = {
        "product": "term",
        "cover": "term",
        "mortality_table": "q",
        "lapse_table": "w",
        "admin_rate": ADMIN,
    }
    folder.put("life_products", pd.DataFrame({"company": list(LIFE)} | product))
    tables = [
        pd.DataFrame({"table": name, "age": range(111), "rate": q})
        for name, q in (("q", DEATHS), ("w", LAPSES), ("p", 0.03))
    ]
    folder.put("tables", pd.concat(tables))
    factors = pd.DataFrame(
        {"line": list(LINES["general"]), "mean": 0.6, "p995": 0.95, "admin_expense": ADMIN}
    )
    surety = {"line": ["bonds_administrative"], "mean": 0.005, "p995": 0.012, "admin_expense": 0.001}
    folder.put(
        "market_factors", pd.concat([factors.assign(sonr_mean=0.12, sonr_p995=0.2), pd.DataFrame(surety)])
    )
    folder.put("reinsurance", "company,reinsurer,ceded_premium,rating\ngeneral,Re,6e7,A\nsurety,Re,1e7,A")
    folder.put(
        "curves", pd.DataFrame({"month": ["2018-12", "2019-12"], "currency": "MXN", "term": 1, "rate": RATE})
    )
    folder.put("pensions", pd.concat(map(pensioners, (2018, 2019))))
    days = pd.date_range("2017-12-31", "2019-12-31", freq="ME")
    prices = 6 * (1 + INFLATION) ** (np.arange(len(days)) / 12)
    series = {"udi": prices, "inpc": prices, "cetes28": 0.067, "pension_reinvestment": 0.012}
    folder.put("series", pd.DataFrame({"date": days} | series).melt("date", var_name="series"))
    folder.put(
        "holdings", pd.concat(holdings(company, year) for company in HOLDINGS for year in (2018, 2019))
    )
    folder.put("financials", pd.concat(financials()))
    plans = [
        {"company": company, "line": line, "written_premium": 1.2 * written, "loss_ratio": loss_ratio}
        | {"acquisition_ratio": ACQUISITION, "admin_ratio": ADMIN}
        for company, lines in LINES.items()
        for line, (written, _, loss_ratio, _) in lines.items()
    ]
    whole = {"investment_return": RATE, "tax_rate": 0, "dividends": DIVIDENDS}
    sales = {
        "life": {"growth": -1},
        "selling": {"written_premium": life_premium("selling", 2019)} | new_business(),
    }
    sales["pensions"] = {"admin_expenses": 1e6}
    plans += [{"company": name} | whole | sales.get(name, {}) for name in HOLDINGS]
    folder.put("plans", pd.DataFrame(plans))
    folder.run("2018-12").run("2019-12")
    project(folder)
    return folder


@pytest.mark.parametrize("company", HOLDINGS)
def test_year_one_is_within_two_percent_of_its_valuation(years, company):
    of_next_year = "WHERE company = ? AND month = '2019-12-31'"
    real = years.query(
        f"SELECT requirement AS rcs, own_funds, cover_ratio FROM capital {of_next_year} AND regime = 'cusf'",
        company,
    )
    real["reserves"] = years.value(f"SELECT sum(total) FROM reserves {of_next_year}", company)
    base = years.query(f"FROM solvency_parameters {of_next_year} AND parameter = 'investment_base'", company)
    real[["investment_base", "investment_cover"]] = base[["requirement", "cover"]]
    if company == "pensions":  # it gives no special or fluctuation reserve, so that cover is not assessed
        del real["investment_cover"]
    opening, projected = (path(years, company).loc[year, real.columns].astype(float) for year in (0, 1))
    assert projected.to_dict() == pytest.approx(real.iloc[0].to_dict(), rel=0.02)
    assert abs(opening["own_funds"] / real["own_funds"][0] - 1) > 0.05  # standing still would not have done


def test_every_scenario_adds_up(years):
    assert_adds_up(years.query("FROM projections"))
