"""A company whose datasets are at different levels of the hierarchy of lines."""

import pytest

from cauce.capital.paid_in import minimum_paid_in_capital
from cauce.catalog.lines import KNOWN_LINES, key_of
from cauce.catalog.settings import parse_settings
from cauce.catalog.tables.capital import CAPITAL, CAPITAL_COMPONENTS, RISK_BLOCKS
from cauce.catalog.tables.market import LOSS_FACTORS
from cauce.catalog.tables.reserves import BEST_ESTIMATES
from cauce.reports.words import Words
from tests.reserves.book import value

FACTORS = "line,mean,p995,admin_expense,sonr_mean,sonr_p995\n"


def policies(**premiums):
    """Half of each premium is unearned at the end of 2018."""
    rows = (f"a,{line},{line},2018-07-02,2019-07-01,{premium}\n" for line, premium in premiums.items())
    return "company,line,policy,start,end,premium\n" + "".join(rows)


def financials(**items):
    rows = (f"a,2018-12,{item},{line},{amount}\n" for item in items for line, amount in items[item].items())
    return "company,month,item,line,amount\n" + "".join(rows)


def triangles(*lines):
    """Premium of 1,000 a year, half of which is claimed in the first year and a tenth in the second."""
    cells = (
        f"a,{line},{year},{lag},{(500, 100, 0, 0, 0)[lag]},1000,booked,premium\n"
        for line in lines
        for year in range(2014, 2019)
        for lag in range(2019 - year)
    )
    return "company,line,origin,development,amount,exposure,measure,basis\n" + "".join(cells)


def booked(folder, reserve, **inputs):
    for name, content in inputs.items():
        folder.put(name, content)
    rows, findings = value(folder, BEST_ESTIMATES)
    rows = rows[rows["reserve"] == reserve]
    return {row.line: (round(row.best_estimate, 2), row.status) for row in rows.itertuples()}, findings


def errors(findings):
    return findings.loc[findings["severity"] == "error", "rule"].tolist()


def test_the_nearest_level_lends_its_factors_and_expenses(folder):
    factors = FACTORS + "Daños,0.9,2,0.3,,\nOtros daños,0.6,1,0.1,,\nTransportes,0.4,1,,,\n"
    listed = policies(Incendio=1000, Mercancías=1000, RC=1000)
    rrc, findings = booked(folder, "rrc", policies=listed, market_factors=factors)
    assert rrc == {
        "fire": (350, "complete"),
        "marine_cargo": (250, "complete"),
        "liability": (600, "complete"),
    }
    said = findings[findings["rule"] == "factors_borrowed"]
    assert set(zip(said["line"], said["severity"], strict=True)) == {(line, "info") for line in rrc}
    rows = folder.compute(LOSS_FACTORS).dropna(subset="company")
    assert dict(zip(rows["line"], rows["factors_of"], strict=True)) == {
        "fire": "other_damage", "marine_cargo": "marine", "liability": "damage"
    }  # fmt: skip


def test_a_whole_takes_its_parts_factors_by_premium_or_is_in_doubt(folder):
    inputs = {"policies": policies(Autos=1000)}
    inputs["market_factors"] = FACTORS + "Autos individual,0.5,1,0.1,,\nAutos flotilla,0.9,1,0.2,,\n"
    rrc, findings = booked(folder, "rrc", **inputs)
    assert (rrc, errors(findings)) == ({"motor": (550, "incomplete")}, ["mix_of_lines_unknown"])
    split = financials(written_premium={"motor_individual": 750, "motor_fleet": 250})
    rrc, findings = booked(folder, "rrc", financials=split)
    assert (rrc, errors(findings)) == ({"motor": (500 * (0.6 + 0.125), "complete")}, [])


@pytest.mark.parametrize(
    ("listed", "histories", "holders", "doubts"),
    [
        (("motor_fleet", "motor_individual"), ("motor",), {"motor"}, []),
        (("motor",), ("motor_fleet", "motor_individual"), {"motor_fleet", "motor_individual"}, []),
        (("motor",), ("motor", "motor_fleet"), {"motor"}, []),
        (("fire", "other_damage"), ("fire", "other_damage"), {"fire", "other_damage"}, []),
        (("fire", "other_damage"), ("other_damage",), {"other_damage"}, ["sonr_level_unclear"]),
        (("motor",), ("motor_fleet",), {"motor_fleet"}, ["mix_of_lines_unknown", "sonr_level_unclear"]),
    ],
)
def test_a_sonr_is_held_at_one_level(folder, listed, histories, holders, doubts):
    inputs = {"policies": policies(**dict.fromkeys(listed, 1000)), "triangles": triangles(*histories)}
    sonr, findings = booked(folder, "sonr", **inputs)
    # Only the last origin has claims to come: a tenth of its premium.
    assert sonr == dict.fromkeys(holders, (100, "incomplete" if doubts else "complete"))
    assert sorted(errors(findings)) == doubts


@pytest.mark.parametrize(
    ("reported", "held", "doubts"),
    [
        ({"Daños": 100, "Autos": 70, "Autos flotilla": 70, "Incendio": 30}, {"motor_fleet": 70, "fire": 30}, []),
        ({"Autos": 100, "Autos flotilla": 70}, {"motor": 30, "motor_fleet": 70}, []),
        ({"Accidentes y enfermedades": 9, "GM": 7, "Salud": 2}, {"medical_expenses": 7, "health": 2}, []),
        ({"Otros daños": 20, "Incendio": 70}, {"other_damage": 20, "fire": 70}, []),
        ({"Otros daños": 90, "Incendio": 70}, {"other_damage": 20, "fire": 70}, ["total_or_rest"]),
        ({"Autos": 50, "Autos flotilla": 70}, {"motor": -20, "motor_fleet": 70}, ["parts_disagree"]),
    ],
)  # fmt: skip
def test_reported_amounts_count_once(folder, reported, held, doubts):
    known, findings = booked(folder, "known_claims", financials=financials(known_claims=reported))
    assert known == {line: (amount, "incomplete" if doubts else "complete") for line, amount in held.items()}
    assert errors(findings) == doubts


def test_parts_share_the_earned_premium_of_their_whole(folder):
    folder.settings("[reserves.patterns]\nmotor = [8, 2]")
    folder.put("policies", policies(motor_fleet=3000, motor_individual=1000))
    folder.put("market_factors", FACTORS + "motor,0.6,1,0.1,0.2,0.5\n")
    amounts = {"earned_premium": 8000, "written_premium": 9000, "retained_premium": 4500}
    folder.put("financials", financials(**{item: {"Autos": amount} for item, amount in amounts.items()}))
    sonr = folder.compute(BEST_ESTIMATES).query("reserve == 'sonr'").set_index("line")
    assert sonr["best_estimate"].to_dict() == pytest.approx({"motor_fleet": 1200, "motor_individual": 400})
    assert sonr["ceded"].sum() == pytest.approx(800)


def test_an_error_reaches_wholes_and_parts_but_no_sibling(folder):
    listed = policies(fire=1000, marine=1000, other_damage=1000) + "a,fire,bad,2018-07-02,2019-07-01,x\n"
    rrc, _ = booked(folder, "rrc", policies=listed, market_factors=FACTORS + "other_damage,0.6,1,0.1,,\n")
    assert {line for line, (_, status) in rrc.items() if status == "complete"} == {"marine"}


def test_reinsurers_of_a_whole_serve_its_parts(folder):
    listed = "company,line,policy,start,end,premium,retention\na,Incendio,1,2018-07-02,2019-07-01,1000,0.5\n"
    folder.put("policies", listed)
    folder.put("market_factors", FACTORS + "fire,0.6,1,0.1,,\n")
    folder.put("reinsurance", "company,line,reinsurer,ceded_premium,default_probability\na,Daños,r,500,0.1\n")
    rows = folder.compute(BEST_ESTIMATES).query("reserve == 'rrc'")
    assert rows["recoverable"].tolist() == pytest.approx([500 * 0.6 * 0.5 * 0.9])


def test_every_regime_charges_a_part_as_its_whole(folder, tmp_path):
    def capital(home, damage, health):
        home.put("policies", policies(**{damage: 1000, health: 2000}))
        home.put(
            "market_factors", FACTORS + "other_damage,0.6,1,0.1,0.1,0.2\naccident_illness,0.7,1,0.1,0.1,0.2\n"
        )
        amounts = {damage: 1000, health: 2000}
        home.put(
            "financials",
            financials(written_premium=amounts, retained_premium=amounts, earned_premium=amounts),
        )
        claims = (
            f"a,{year}-12,incurred_claims,{line},0\n" for year in (2016, 2017, 2018) for line in amounts
        )
        home.put("financials/claims.csv", "company,month,item,line,amount\n" + "".join(claims))
        prices = (f"inpc,{year}-{month:02}-28,100\n" for year in range(2015, 2019) for month in range(1, 13))
        home.put("series", "series,date,value\n" + "".join(prices))
        home.settings(
            "[reserves.patterns]\nother_damage = [9, 1]\naccident_illness = [9, 1]\n"
            "[regimes]\nmarket_retention = { other_damage = 0.5, accident_illness = 0.5 }\n"
            '[capital]\nscenarios = 2000\ncopula = "comonotonic"'
        )
        parts, totals, _, _ = value(home, CAPITAL_COMPONENTS, CAPITAL, RISK_BLOCKS)
        return parts.set_index(["regime", "component"])["amount"].dropna().to_dict(), totals[
            "status"
        ].tolist()

    parts, statuses = capital(folder, "fire", "medical_expenses_group")
    wholes = capital(type(folder)(tmp_path / "wholes"), "other_damage", "accident_illness")
    assert (parts, statuses) == (pytest.approx(wholes[0]), wholes[1])
    assert parts["solvency_i", "r9"] == pytest.approx(0.3329 * 1000)
    assert parts["solvency_i", "r3"] == pytest.approx(0.1173 * 2000)


def test_paid_in_capital_counts_ramos():
    def minimum(*lines):
        return minimum_paid_in_capital(lines, udi=1).value

    assert minimum("motor_fleet", "motor_individual", "motor") == minimum("motor")
    assert minimum("fire", "marine_cargo", "other_damage") == minimum("motor", "liability")
    assert minimum("medical_expenses") == minimum("health")


def test_settings_name_a_line_as_files_do_and_reach_its_parts():
    settings = parse_settings(
        """
        booking = [{ method = "blended", line = "Otros daños" }]
        reserves.patterns = { Incendio = [1] }
        regimes.borrowed_factors = { Incendio = "Autos" }
        market.lines = { Incendio = { proxy = "Autos" }, other_damage = { z = 0.5 } }
        """
    )
    assert settings.booking[0].covers("a", "fire", "rrc") and not settings.booking[0].covers(
        "a", "motor", "rrc"
    )
    assert (settings.market.proxy("fire"), settings.market.of("fire").z) == ("motor", 0.5)
    assert ([*settings.reserves.patterns], settings.regimes.lender("fire")) == (["fire"], "motor")


@pytest.mark.parametrize("language", ["en", "es"])
def test_every_line_has_a_name_in_reports(language):
    assert all(Words(language).name("line", line) != line for line in KNOWN_LINES)


def test_names():
    names = ("RESP. CIVIL", "060 Incendio", "Seguro de Gastos Médicos Mayores", "GMM colectivo", "Drones")
    assert [*map(key_of, names)] == ["liability", "fire", "medical_expenses", "medical_expenses_group", None]
