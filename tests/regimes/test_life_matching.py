"""How each kind of holding grows against a long-term liability, and the limit on group dividends."""

import pytest
from pytest import approx

from tests.folder import Folder
from tests.regimes.aurora import SETTINGS, Results, financials, market

MATCHING = """
matching.MXN = { reinvestment_rate = 0.01, weights = "availability", sale_factor = 0.5, sale_years = 3 }
matching.UDI = { reinvestment_rate = 0.01, weights = "availability" }
"""
LIFE = {
    ("written_premium", "life"): 100,
    ("retained_premium", "life"): 100,
    ("amount_at_risk", "life_group"): 10_000,
    ("annuity_reserve", ""): 0,
}
COLUMNS = "asset_class,valuation,rate,maturity,derivative_rate,derivative_end,currency,derivative_currency"
TWO_YEARS = 731 / 365.25
# Each company has one holding: what 1 of it is worth when the whole liability falls due, in year 4.
GROWTH = {
    "at_market": ("government,market,0.04,2030-12-31,,,,", 1.04 * 1.01**3),
    "held_long": ("government,held_to_maturity,0.04,2030-12-31,,,,", 1.04**4),
    "held_short": (
        "government,held_to_maturity,0.04,2020-12-31,,,,",
        1.04**TWO_YEARS * 1.01 ** (4 - TWO_YEARS),
    ),
    "for_sale": ("government,available_for_sale,0.08,2030-12-31,,,,", 1.04**3 * 1.01),
    "swapped": (
        "government,held_to_maturity,0.04,2030-12-31,0.02,2020-12-31,,",
        1.02**TWO_YEARS * 1.04 ** (4 - TWO_YEARS),
    ),
    "swapped_at_market": ("government,market,0.04,2030-12-31,0.02,2020-12-31,,", 1.02 * 1.01**3),
    "swapped_to_pesos": ("government,held_to_maturity,0.04,2030-12-31,0.03,2030-12-31,USD,MXN", 1.03**4),
    "let": ("property,market,0.04,2030-12-31,,,,", 1.04**4),
    "shares": ("equity,market,0.09,,,,,", 1.01**4),
}
LACKING = {
    "in_dollars": ("government,held_to_maturity,0.04,2030-12-31,,,USD,", "holdings in MXN"),
    "undated": ("government,held_to_maturity,0.04,,,,,", "rate and end date of 1 holdings"),
    "indexed_for_sale": ("government,available_for_sale,0.04,,,,UDI,", "regimes.matching.UDI.sale_factor"),
}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("matching"))
    market(folder, SETTINGS + MATCHING)
    holdings, liabilities = (
        f"company,holding,value,{COLUMNS}\n",
        "company,currency,technical_rate,year,liability\n",
    )
    companies = GROWTH | LACKING | {"indexed": ("government,held_to_maturity,0.04,2030-12-31,,,UDI,", None)}
    for company, (holding, _) in companies.items():
        financials(folder, company, LIFE)
        holdings += f"{company},1,5000,{holding}\n"
        currency = "UDI" if company.startswith("indexed") else "MXN"
        liabilities += "".join(f"{company},{currency},0.06,{year},{1000 * 1.06**year}\n" for year in range(4))
    for company, dividends in (("few_dividends", 30), ("many_dividends", 900)):
        reported = {("experience_dividends", ""): dividends, ("known_claims", "life_group"): 500}
        financials(folder, company, LIFE | reported | {("life_mismatch", ""): 0})
    folder.put("holdings", holdings)
    folder.put("life_liabilities", liabilities)
    folder.put("tables", "table,age,rate\n" + "".join(f"availability,{year},0.5\n" for year in range(1, 5)))
    folder.put(
        "series/other.csv", "series,date,value\nusd,2018-12-31,20\nudi,2018-12-31,6\neur,2018-12-31,22\n"
    )
    for company, line in (("credit_alone", "credit"), ("motor_alone", "motor")):
        claims = {
            (item, line, f"{year}-12"): 100 if year > 2015 else 800
            for item in ("incurred_claims", "retained_claims")
            for year in range(2012, 2019)
        }
        financials(folder, company, claims | {("written_premium", line): 100})
    return Results(folder, "solvency_i")


@pytest.mark.parametrize("company", GROWTH)
def test_a_holding_earns_its_own_yield_and_then_the_reinvestment_rate(results, company):
    loss = 1000 * (1.06**4 - GROWTH[company][1]) / 1.055**4
    assert results.detail(company, "r1", "dacv") == approx(0.5 * loss)


def test_an_indexed_liability_has_its_own_statutory_rate_and_is_charged_in_pesos(results):
    assert results.detail("indexed", "r1", "dacv") == approx(6 * 0.5 * 1000 * (1.06**4 - 1.04**4) / 1.045**4)


@pytest.mark.parametrize("company", LACKING)
def test_a_holding_that_cannot_be_projected_is_named(results, company):
    assert LACKING[company][1] in results.capital.loc[company, "missing"]


@pytest.mark.parametrize(("company", "deducted"), [("few_dividends", 30), ("many_dividends", 50)])
def test_group_dividends_count_up_to_a_tenth_of_the_reserve(results, company, deducted):
    assert results.detail(company, "r1", "r1a") == approx(0.000689 * (10_000 - deducted))


@pytest.mark.parametrize(
    ("company", "mean"), [("credit_alone", (3 * 100 + 4 * 800) / 7), ("motor_alone", 100)]
)
def test_europe_averages_a_credit_specialists_claims_over_seven_years(results, company, mean):
    assert results.detail(company, "european", "non_life") == approx(0.26 * mean)
