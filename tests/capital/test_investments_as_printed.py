"""From a custodian's portfolio and a vendor's rates to the capital of every regime."""

import pytest

HEAD = (
    "Compañía,Instrumento,Tipo de activo,Moneda,Valor de mercado,Vencimiento,Tasa,Tasa cupón,Calificación\n"
)
BOND = "{},M 210610,Gubernamental,MXN,{},2021-06-10,8%,6.5%,\n"


def companies(folder, *names):
    """Each owes 5,000,000 of claims and 1,000,000 to others."""
    items = (
        "rcs,,2000000",
        "written_premium,motor,4000000",
        "rrc_best_estimate,motor,0",
        "rrc_deviation,motor,0",
        "rrc_duration,motor,1",
        "known_claims,motor,5000000",
        "other_liabilities,,1000000",
    )
    rows = "".join(f"{name},2018-12,{item}\n" for name in names for item in items)
    folder.put("financials", f"company,month,item,line,amount\n{rows}")


def findings(folder, *rules):
    return folder.query("SELECT * FROM findings WHERE list_contains(?, rule)", list(rules))


def test_lots_in_pesos_give_what_one_row_in_its_currency_does(folder):
    companies(folder, "lots", "whole")
    folder.put("series", "series,date,value\nudi,2018-12-31,6.25\n")
    udibono = "{},S 251204,Gubernamental,UDI,{},2025-12-04,4%,4.5%,\n"
    lots = BOND.format("lots", 2_000_000) * 2 + udibono.format("lots", 2_500_000) * 2
    folder.put("holdings/lots.csv", f"Cifras en pesos\n{HEAD}{lots}")
    folder.put(
        "holdings/whole.csv", HEAD + BOND.format("whole", 4_000_000) + udibono.format("whole", 800_000)
    )
    folder.run()
    assert (
        folder.value("SELECT own_funds FROM capital WHERE company = 'lots' AND regime = 'cusf'") == 3_000_000
    )
    assert folder.query("SELECT value FROM holding_risks WHERE company = 'lots'")["value"].sum() == 9_000_000
    for sql in (
        "SELECT amount FROM capital_components WHERE company = ? ORDER BY regime, component",
        "SELECT own_funds FROM capital WHERE company = ? ORDER BY regime",
        "SELECT modified_duration FROM portfolio_risks WHERE company = ?",
    ):
        ours, theirs = (folder.query(sql, name).iloc[:, 0].tolist() for name in ("lots", "whole"))
        assert ours == pytest.approx(theirs, rel=0.05 if "components" in sql else 1e-9, nan_ok=True)
    assert (
        folder.value("SELECT count(*) FROM risk_blocks WHERE company = 'lots' AND block = 'currency_udi'")
        == 1
    )


def test_a_national_grade_bears_the_spread_risk_of_a_lower_global_one(folder):
    ratings = {"national": "AAA(mex)", "global": "AAA", "equivalent": "BBB"}
    companies(folder, *ratings)
    rows = "".join(
        f"{name},C,Corporativo,MXN,9000000,2021-06-10,9%,,{one}\n" for name, one in ratings.items()
    )
    folder.put("holdings", HEAD + rows)
    folder.run()
    risk = folder.query("SELECT * FROM risk_blocks WHERE block = 'spreads'").set_index("company")[
        "stand_alone"
    ]
    assert risk["national"] == pytest.approx(risk["equivalent"], rel=0.05)
    assert risk["national"] > 2 * risk["global"]
    assert findings(folder, "national_ratings")["company"].tolist() == ["national"]


def test_holdings_a_thousand_times_off_reach_every_regime(folder):
    values = {"right": 9e6, "small": 9e3, "large": 9e9, "waived": 9e9}
    companies(folder, *values)
    folder.put(
        "holdings", HEAD + "".join(BOND.format(name, f"{value:.0f}") for name, value in values.items())
    )
    folder.settings('[[waivers]]\nrule = "holdings_out_of_scale"\ncompany = "waived"\nreason = "In run-off"')
    folder.run()
    assert sorted(findings(folder, "holdings_out_of_scale")["company"]) == ["large", "small", "waived"]
    capital = folder.query("SELECT * FROM capital")
    assert capital["regime"].nunique() == 4
    doubted = capital["missing"].fillna("").str.contains("in scale")
    assert (doubted == capital["company"].isin(["small", "large"])).all()


def test_maturities_that_cannot_be(folder):
    rows = {
        "past": ("Gubernamental", "1931-05-29"),
        "far": ("Gubernamental", "2131-05-29"),
        "collateral": ("Reporto", "2023-01-05"),
        "repo": ("Reporto", "2019-01-02"),
        "overdue": ("Préstamo", "2017-01-02"),
        "century": ("Gubernamental", "2110-10-12"),
    }
    folder.put(
        "holdings", HEAD + "".join(f"{c},x,{kind},MXN,1,{day},,,\n" for c, (kind, day) in rows.items())
    )
    found = folder.run().query("SELECT * FROM findings WHERE doubt")
    assert dict(zip(found["company"], found["rule"], strict=True)) == {
        "past": "maturity_long_past",
        "far": "maturity_too_far",
        "collateral": "repo_maturity_in_doubt",
    }


@pytest.mark.parametrize(
    ("rates", "rule"),
    [
        ("usd,2018-11-30,20.3\nusd,2018-12-31,0.0509", "exchange_rate_unlikely"),
        ("usd,2018-11-30,20.3\nusd,2018-12-31,91.65", "exchange_rate_unlikely"),
        ("usd,2018-06-29,19.7", "exchange_rate_stale"),
        ("usd,2018-11-30,20.3\nusd,2018-12-31,19.65\neur,2017-12-29,23.6", None),
    ],
)
def test_a_doubtful_exchange_rate_reaches_only_those_who_use_it(folder, rates, rule):
    companies(folder, "pesos", "dollars")
    ums = "dollars,UMS,Gubernamental,USD,1000,2022-03-15,4%,,\n"
    folder.put("holdings", HEAD + BOND.format("pesos", 9_000_000) + BOND.format("dollars", 9_000_000) + ums)
    folder.put("series", f"series,date,value\n{rates}\n")
    folder.run()
    assert folder.query("SELECT rule FROM findings WHERE doubt")["rule"].tolist() == [rule] * bool(rule)
    status = folder.query("SELECT status FROM capital WHERE regime = 'cusf' ORDER BY company")["status"]
    assert status.tolist() == ["incomplete" if rule else "complete", "complete"]


def test_a_curve_a_hundred_times_off(folder):
    rows = "2018-12,MXN,1,0.0008\n2018-12,EUR,1,0.0008\n2018-11,USD,1,0.025\n2018-12,USD,1,0.00025\n"
    folder.put("curves", f"month,currency,term,rate\n{rows}")
    messages = findings(folder.run(), "curve_unlikely")["message"]
    assert sorted(message.split()[1] for message in messages) == ["MXN", "USD"]
