import io
from datetime import date

import pandas as pd
import pytest

from cauce.capital.whatif.shocks import Shocks
from cauce.core.errors import CauceError
from pipelines.commands.whatif import whatif
from pipelines.whatif.request import changed, parse_shocks
from tests.folder import Folder

POLICIES = """\
company,line,policy,start,end,premium,retention,principal,sum_insured
acme,motor,A1,2018-10-01,2019-10-01,3650,0.5,,
acme,credit,C1,2018-10-01,2019-10-01,0,0.5,big,300
acme,credit,C2,2018-10-01,2019-10-01,0,0.5,big,300
acme,credit,C3,2018-10-01,2019-10-01,0,0.5,small,500
"""
PENSION = """\
company,policy,member,role,sex,birth_date,invalid,branch,pension_type,rent,bonus,issued,stated_on,mortality_table
pension,A,1,holder,F,1948-03-01,0,invalidity_life,invalidity,1000,0,2005-12-31,2018-12-31,level
"""
CLAIMS = 0.6 * 3650 * 274 / 365
DEFAULT_PROBABILITY = 0.1


def value(root, mean=0.6, p995=0.9):
    folder = Folder(root)
    folder.put("policies", POLICIES)
    folder.put(
        "market_factors", f"line,mean,p995,admin_expense\nmotor,{mean},{p995},0\ncredit,{mean},{p995},0\n"
    )
    folder.put(
        "reinsurance",
        f"company,reinsurer,ceded_premium,default_probability\nacme,Re,3,{DEFAULT_PROBABILITY}\nacme,Other,1,{DEFAULT_PROBABILITY}\n",
    )
    folder.put(
        "holdings",
        "company,holding,asset_class,value,rate,duration\nacme,E,equity,1000,,\nacme,G,government,4000,0.08,2.5\n",
    )
    folder.put(
        "financials",
        "company,month,item,amount\nacme,2018-11-30,rcs,900\nacme,2018-12-31,other_liabilities,0\n",
    )
    return folder.run()


@pytest.fixture(scope="module")
def acme(tmp_path_factory):
    return value(tmp_path_factory.mktemp("acme"))


def ask(folder, capsys, *shocks, settings=()):
    whatif(folder.home, date(2018, 12, 31), parse_shocks(shocks), settings)
    printed = capsys.readouterr()
    row = pd.read_csv(io.StringIO(printed.out)).query("regime == 'cusf'").iloc[0]
    assert row.status == "incomplete"
    assert "can be far too high" in printed.err
    return row


@pytest.mark.slow
def test_a_real_valuation_at_the_breaking_point_has_a_cover_of_one(acme, capsys, tmp_path):
    before = acme.home.warehouse.read_bytes()
    row = ask(acme, capsys, settings=["parameters.risk_margin.cost_of_capital=0.1"])
    assert (row.reserves_change, row.cover_ratio) == pytest.approx((0, row.cover_ratio_before))
    assert acme.home.warehouse.read_bytes() == before
    scale = 1 + row.claims_shock_to_cover_1
    shocked = value(tmp_path, 0.6 * scale, 0.9 * scale)
    assert shocked.value("SELECT cover_ratio FROM capital WHERE regime = 'cusf'") == pytest.approx(
        1, abs=0.0002
    )


def test_claims_rates_and_equities_move_the_balance_sheet_as_worked_by_hand(acme, capsys):
    row = ask(acme, capsys, "claims=20%", "equities=-30%", "rates=0.01")
    more_claims = 0.2 * CLAIMS
    # A modified duration of 2.5 at 8% is one payment in 2.7 years.
    assets = -300 + 4000 * ((1.08 / 1.09) ** 2.7 - 1) + 0.5 * more_claims * (1 - DEFAULT_PROBABILITY)
    assert row.reserves_change == pytest.approx(more_claims)
    assert row.own_funds - row.own_funds_before == pytest.approx(assets - more_claims)


@pytest.mark.slow
def test_the_largest_principal_and_reinsurer_default_and_reported_own_funds_follow(acme, capsys, tmp_path):
    folder = value(tmp_path)
    folder.put("financials/funds.csv", "company,month,item,amount\nacme,2018-12-31,own_funds,2000\n")
    row = ask(
        folder.run(),
        capsys,
        "principal",
        "reinsurer",
        "claims=10%",
        settings=["parameters.risk_margin.cost_of_capital=0"],
    )
    margin = folder.value("SELECT sum(risk_margin) FROM reserves")
    good = 0.5 * (1 - DEFAULT_PROBABILITY)
    assert row.reserves_change == pytest.approx(600 + 0.1 * CLAIMS - margin)
    recoverable = 0.25 * good * (1.1 * CLAIMS + 600) - good * CLAIMS
    assert row.own_funds == pytest.approx(2000 - 600 - 0.1 * CLAIMS + margin + recoverable)


def test_lives_are_valued_again_and_every_regime_and_parameter_is_shown(folder, capsys):
    """Two years of term insurance without interest, and a pension, on one table that the shock must raise once."""
    folder.settings('[life]\nsteps = "yearly"\n[pensions]\npayments = "yearly"\n[capital]\nscenarios = 200')
    rates = [("level", age, 0.1 if age < 110 else 1) for age in range(111)] + [
        ("lapse", n, 0.2) for n in range(9)
    ]
    folder.put("tables", pd.DataFrame(rates, columns=["table", "age", "rate"]))
    folder.put("curves", "month,currency,term,rate\n2018-12-31,MXN,5,0")
    folder.put("series", "series,date,value\nudi,2017-12-31,6\nudi,2018-12-31,6")
    folder.put("life_products", "company,product,cover,mortality_table,lapse_table\nlife,T,term,level,lapse")
    folder.put(
        "life_policies",
        "company,policy,product,start,issue_age,term_years,premium_years,sum_assured,premium\n"
        "life,A,T,2017-12-31,40,3,1,1000,0",
    )
    folder.put("pensions", PENSION)
    folder.put("holdings", "company,holding,asset_class,value,rate\nlife,C,cash,5000,0.05")
    items = "".join(f"life,2018-12,{item}\n" for item in ("other_liabilities,0", "book_equity,4000"))
    folder.put("financials", "company,month,item,amount\n" + items)
    folder.run()
    shocks, margin = ["mortality=50%", "lapses=-50%"], ["parameters.risk_margin.cost_of_capital=0"]
    whatif(folder.home, date(2018, 12, 31), parse_shocks(shocks), margin)
    rows = pd.read_csv(io.StringIO(capsys.readouterr().out)).set_index(["company", "regime"])

    life, reserve = rows.loc["life"], 1000 * (0.15 + (1 - 0.15 - 0.1) * 0.15)
    published = folder.query("SELECT regime FROM capital WHERE company = 'life'").regime
    assert (
        set(life.index) == {*published, "investment_base", "minimum_capital"} > {"cusf", "standard_formula"}
    )
    assert life.parameter.dropna().tolist() == ["rcs", "investment_base", "minimum_capital"]
    assert (life.reserves["cusf"], life.requirement["investment_base"]) == pytest.approx((reserve, reserve))
    assert life.own_funds["minimum_capital"] == pytest.approx(4000 - life.reserves_change["cusf"])

    def annuity(q):
        return sum(((1 - q) / 1.035) ** year for year in range(41))

    assert rows.reserves["pension", "cusf"] / rows.reserves_before["pension", "cusf"] == pytest.approx(
        annuity(0.15) / annuity(0.1)
    )


@pytest.mark.parametrize("text", ["claims=20", "rates=1", "claims", "claims=nan", "floods=1", "mortality=15"])
def test_a_doubtful_shock_is_refused(text):
    with pytest.raises(CauceError):
        parse_shocks([text])


def test_shocks_and_settings_are_read_as_people_write_them():
    assert parse_shocks(["claims = 20%", "reinsurer=Swiss Re"]) == Shocks(claims=0.2, reinsurer="Swiss Re")
    settings = changed({"market": {"engine": "exact", "kept": 1}}, ["market.engine=simulation", "seed=7"])
    assert settings == {"market": {"engine": "simulation", "kept": 1}, "seed": 7}
