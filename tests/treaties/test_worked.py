"""Treaties from input files to published views. Each company is one case, worked out beside its test."""

import pytest
from openpyxl import load_workbook
from pytest import approx

from cauce.reports.page import write_report
from cauce.reports.workbook import write_workbook
from cauce.warehouse import Warehouse
from cauce.warehouse.explanations import Explanations
from tests.folder import Folder

LEDGER = (
    "company,line,claim,policy,start,occurred,booked,kind,amount,currency,Evento,Suma asegurada del riesgo\n"
)
COLUMNS = (
    "company,treaty,kind,line,start,end,attaches,order,cession,retained_line,surplus_lines,priority,limit"
)
COLUMNS += ",reinstatements,aggregate_limit,currency,reinsurer,share,default_probability"
YEAR_2017 = {"start": "2017-01-01", "end": "2018-01-01"}


def claim(
    company,
    number,
    reserve,
    paid=0,
    *,
    on="2018-11-10",
    line="motor",
    start="",
    event="",
    insured="",
    money="",
):
    """Opened on the day of the loss, and paid in December."""
    head, tail = f"{company},{line},{number},P{number},{start},{on}", f"{money},{event},{insured}\n"
    return f"{head},{on},estimate,{reserve},{tail}" + f"{head},2018-12-15,payment,{paid},{tail}" * (paid > 0)


def treaty(company, name, kind, **terms):
    usual = {"line": "motor", "start": "2018-01-01", "end": "2018-12-31", "reinsurer": "Re"}
    row = usual | {"company": company, "treaty": name, "kind": kind, "default_probability": 0} | terms
    return ",".join(str(row.get(column, "")) for column in COLUMNS.split(",")) + "\n"


def quota(company, cession, name="QS", **terms):
    return treaty(company, name, "quota_share", cession=cession, **terms)


def layer(company, limit, priority, name="XL", kind="risk_xl", **terms):
    return treaty(
        company, name, kind, limit=limit, priority=priority, **{"reinstatements": "unlimited"} | terms
    )


def surplus(company, name="S", **terms):
    return treaty(company, name, "surplus", **{"retained_line": 1000, "surplus_lines": 3} | terms)


def one(company, **details):
    return claim(company, 1, 1000, **details)


def three(company):
    return "".join(claim(company, n, 1000, on=f"2018-11-0{n}") for n in (1, 2, 3))


# The ledger, the treaties, and the reinsurers' part of the case reserves.
SOUND = {
    "xl_first": (
        one("xl_first"),
        layer("xl_first", 500, 400, order=1) + quota("xl_first", 0.5, order=2),
        500 + 250,
    ),
    "xl_last": (one("xl_last"), layer("xl_last", 500, 400) + quota("xl_last", 0.5), 500 + 100),
    # Layers see the same loss, although they are numbered one after the other.
    "layers": (
        one("layers"),
        layer("layers", 300, 200, order=1) + layer("layers", 900, 500, order=2),
        300 + 500,
    ),
    "two_quotas": (
        one("two_quotas"),
        quota("two_quotas", 0.5, order=1) + quota("two_quotas", 0.5, "B", order=2),
        750,
    ),
    "unplaced": (one("unplaced"), layer("unplaced", 500, 400, share=0.8), 400),
    "capped": (one("capped"), quota("capped", 0.5, limit=600), 300),
    "reinstated": (three("reinstated"), layer("reinstated", 500, 400, reinstatements="1 al 100%"), 2 * 500),
    "aggregate": (three("aggregate"), layer("aggregate", 500, 400, aggregate_limit=1200), 1200),
    # Of 10,000 insured the first surplus takes 3,000, and the second the next 5,000.
    "surpluses": (
        one("surpluses", insured=10000),
        surplus("surpluses", order=1) + surplus("surpluses", "S2", surplus_lines=5, order=2),
        300 + 500,
    ),
    # The policy in force insures 1,500 + 500, so the surplus takes half, and the quota share 20% of the rest.
    "listed": (one("listed"), surplus("listed") + quota("listed", 0.2), 500 + 100),
    # The storm costs 2,000 in two lines, and fire bears half of the 500 above the priority.
    "storm": (
        one("storm", event="Willa")
        + claim("storm", 2, 1000, line="fire", event="willa ")
        + claim("storm", 3, 900),
        layer("storm", 5000, 1500, kind="event_xl", line=""),
        250,
    ),
    "dollars": (claim("dollars", 1, 100, money="USD"), layer("dollars", 50, 60, currency="USD"), 40 * 20),
    "renewed": (
        one("renewed", on="2017-12-31")
        + claim("renewed", 2, 1000, on="2018-01-01")
        + claim("renewed", 3, 10, 10),
        quota("renewed", 0.5, **YEAR_2017) + quota("renewed", 0.2),
        500 + 200,
    ),
    "attaching": (
        one("attaching", start="2017-12-01"),
        quota("attaching", 0.5, attaches="suscripción", **YEAR_2017),
        500,
    ),
}
# The ledger, the treaties, and the name of what the known claims lack.
FAULTY = {
    "over": (
        one("over"),
        quota("over", 0.5, share=0.7) + quota("over", 0.5, share=0.4, reinsurer="B"),
        "treaty_over_100",
    ),
    "sum": (one("sum"), quota("sum", 0.7) + quota("sum", 0.4, "B"), "treaties_overlap"),
    "crossed": (
        one("crossed"),
        layer("crossed", 300, 200) + layer("crossed", 900, 400, "B"),
        "treaties_overlap",
    ),
    "tied": (one("tied"), layer("tied", 300, 200, order=1) + quota("tied", 0.5, order=1), "treaty_order"),
    "words": (one("words"), layer("words", 300, 200, reinstatements="ver anexo"), "treaty_reinstatements"),
    "no_terms": (one("no_terms"), quota("no_terms", ""), "treaties"),
    "misplaced": (one("misplaced"), layer("misplaced", 300, 200, cession=0.8), "treaties"),
    "unread": (one("unread"), "", "treaties"),
    "subramo": (
        one("subramo") + claim("subramo", 2, 500, line="fire"),
        quota("subramo", 0.5, line="Autos flotilla") + quota("subramo", 0.5, line="fire"),
        "claims.line",
    ),
    "differs": (one("differs"), layer("differs", 300, 200), "cession_of_other_claims"),
    "no_sum": (one("no_sum"), surplus("no_sum"), "claims.risk_sum_insured"),
    "no_start": (one("no_start"), quota("no_start", 0.5, attaches="risks_attaching"), "claims.start"),
    "no_number": (claim("no_number", "", 1000), layer("no_number", 300, 200), "claims.claim"),
    "no_count": (
        three("no_count"),
        layer("no_count", 500, 400, reinstatements=""),
        "treaties.reinstatements",
    ),
    "no_rate": (one("no_rate"), layer("no_rate", 50, 60, currency="EUR"), "eur"),
    "no_event": (three("no_event"), layer("no_event", 5000, 1500, kind="event_xl"), "treaty_without_events"),
    "causes": (
        one("causes", event="Robo") + claim("causes", 2, 1000, on="2018-03-01", event="Robo"),
        layer("causes", 5000, 1500, kind="event_xl"),
        "event_too_long",
    ),
    "older": (
        one("older") + claim("older", 2, 500, on="2017-06-01"),
        quota("older", 0.5),
        "claims_outside_treaties",
    ),
    "no_ledger": ("", quota("no_ledger", 0.5), "treaty_unmatched"),
    "premiums": (one("premiums"), layer("premiums", 300, 200), "cession_without_treaty"),
}
PROGRAMME = """
    Compañía;Contrato;Tipo de contrato;Ramo;Vigencia desde;Vigencia hasta;% Cesión;Pleno;No. de plenos;\
Prioridad;Límite;Reinstalaciones;Reasegurador;% Participación;Calificación
    a;CP Autos;Cuota Parte;Autos;01/01/2018;31/12/2018;40%;;;;;;ALFA RE;60%;
    a;CP Autos;Cuota Parte;Autos;01/01/2018;31/12/2018;40%;;;;;;Beta;40%;A+
    a;WXL;Exceso de pérdida por riesgo;Autos;01/01/2018;31/12/2018;;;;600;1000;1;Gama;100%;BB
"""
UNREAD = """
    company,treaty,kind,start,end,cession,reinsurer,Parte aceptada
    unread,QS,quota_share,2018-01-01,2018-12-31,0.5,Re,60%
"""
REINSURERS = """
    company,reinsurer,ceded_premium,default_probability,registered
    a,Alfa Re,1000,0.01,yes
    a,Gama,0,,no
"""
OWN_SONR = {"best_estimate": 200, "deviation": 30, "duration": 1}
ALFA, BETA, GAMA = 1 - 0.01, 1 - 0.0005, 1 - 0.012


@pytest.fixture(scope="module")
def valued(tmp_path_factory):
    """`a` and `plain` have a claim of 2,000 with 1,500 paid and one of 500, and only `a` has treaties."""
    folder, cases = Folder(tmp_path_factory.mktemp("treaties")), [*SOUND.values(), *FAULTY.values()]
    ledger, financials = "".join(case[0] for case in cases), "company,month,item,line,amount\n"
    for name in ("a", "plain"):
        ledger += claim(name, 1, 2000, 1500, on="2018-02-10") + claim(name, 2, 500)
        financials += f"{name},2018-12,earned_premium,motor,4000\n"
    for name in ("a", "plain", "premiums"):
        financials += (
            f"{name},2018-12,written_premium,motor,5000\n{name},2018-12,retained_premium,motor,4000\n"
        )
    financials += "differs,2018-12,known_claims,motor,1500\n"
    for name in ("capped", "two_quotas"):
        financials += "".join(f"{name},2018-12,sonr_{item},motor,{n}\n" for item, n in OWN_SONR.items())
    financials += "capped,2018-12,sonr_ceded,motor,10\n"
    folder.put("claims", LEDGER + ledger)
    folder.put("treaties", COLUMNS + "\n" + "".join(case[1] for case in cases))
    folder.put("treaties/Programa 2019-03.csv", PROGRAMME)
    folder.put("treaties/unread.csv", UNREAD)
    folder.put(
        "financials", financials + "no_ledger,2018-12,known_claims,motor,1000\na,2018-12,other_liabilities,,0"
    )
    folder.put("holdings", "company,holding,asset_class,value\na,bank,cash,9000")
    folder.put("reinsurance", REINSURERS)
    years = [f"{year},motor,{name},0\n" for year in (2016, 2017) for name in ("a", "plain")]
    folder.put("yearbooks", "year,line,company,earned_premium\n" + "".join(years))
    folder.put("series", "series,date,value\nusd,2018-12-31,20\n")
    folder.put("market_factors", "line,mean,p995,admin_expense,sonr_mean,sonr_p995\nmotor,0.6,1,0.1,0.2,0.5")
    folder.put(
        "policies",
        """
        company,line,policy,endorsement,start,end,premium,sum_insured
        a,motor,P9,,2018-12-01,2019-12-01,100,
        plain,motor,P9,,2018-12-01,2019-12-01,100,
        listed,motor,P1,,2017-11-10,2018-11-10,100,9000
        listed,motor,P1,,2018-11-10,2019-11-10,100,1500
        listed,motor,P1,1,2018-11-10,2019-11-10,10,500
        listed,motor,P1,2,2018-12-01,2019-11-10,10,7000
        """,
    )
    cells = [
        (2016, 0, 500),
        (2016, 1, 1500),
        (2016, 2, 100),
        (2017, 0, 600),
        (2017, 1, 1500),
        (2018, 0, 1500),
    ]
    folder.put(
        "triangles",
        "company,line,basis,measure,origin,development,amount,exposure\n"
        + "".join(f"layers,motor,premium,paid,{o},{d},{amount},4000\n" for o, d, amount in cells)
        + "".join(f"xl_last,motor,premium,paid,{o},{d},{amount},4000\n" for o, d, amount in cells),
    )
    folder.settings("[reserves.patterns]\nmotor = [60, 30, 10]\n[capital]\nscenarios = 2000")
    return folder.run()


def booked(valued, company, reserve="known_claims"):
    where = "company = ? AND line = 'motor' AND reserve = ?"
    return valued.query(f"FROM reserves WHERE {where}", company, reserve).iloc[0]


@pytest.mark.parametrize("company", SOUND)
def test_what_a_programme_cedes(valued, company):
    row = booked(valued, company)
    assert (row.recoverable, row.status) == (approx(SOUND[company][2]), "complete")
    assert valued.query("FROM findings WHERE company = ? AND dataset = 'treaties'", company).empty


@pytest.mark.parametrize("company", FAULTY)
def test_a_fault_or_a_lack_leaves_the_reserve_incomplete(valued, company):
    lacks = valued.query("FROM missing_inputs WHERE company = ? AND result = 'known_claims'", company)
    assert FAULTY[company][2] in set(lacks["name"])
    assert booked(valued, company).status == "incomplete"


def test_an_error_names_the_treatys_row(valued):
    found = valued.query("FROM findings WHERE rule = 'treaty_over_100'").iloc[0]
    above = 1 + sum(case[1].count("\n") for case in SOUND.values())
    assert (found.file, found.location) == ("treaties/treaties.csv", f"row {above + 1}")
    assert "110.00%" in found.message


def test_each_reinsurer_owes_its_part(valued):
    """The quota share takes 400 of the reserves. It leaves 1,200 of the large claim, 900 of it paid, so the
    layer has paid 300 and will pay 300."""
    owed = valued.query("FROM recoverables WHERE company = 'a' AND reserve = 'known_claims'")
    expected = {"Alfa Re": 240 * ALFA, "Beta": 160 * BETA, "Gama": 300 * GAMA}
    assert dict(zip(owed["reinsurer"], owed["recoverable"], strict=True)) == approx(expected)
    assert booked(valued, "a").recoverable == approx(sum(expected.values()))
    assert booked(valued, "a").status == "complete"
    large = valued.query(
        "SELECT claim, subject, ceded_paid, ceded_outstanding FROM excess_claims WHERE company = 'a'"
    )
    assert large.to_numpy().tolist() == [["1", 1200, 300, 300]]


def test_the_sonr_cedes_the_proportional_share_and_keeps_the_rest_of_its_deviation(valued):
    """The year earned 4,000, with a mean SONR factor of 0.2 and a 99.5% point of 0.5."""
    ceding, plain = booked(valued, "a", "sonr"), booked(valued, "plain", "sonr")
    assert ceding.best_estimate == plain.best_estimate == approx(800)
    assert ceding.recoverable == approx(800 * 0.4 * (0.6 * ALFA + 0.4 * BETA))
    assert ceding.deviation == approx(4000 * 0.3 * 0.6)
    assert (plain.recoverable, plain.deviation) == approx((800 * 0.2 * (1 - 0.042), 4000 * 0.3 * 0.8))


def test_an_sonr_that_the_company_reports_keeps_what_it_gives(valued):
    by_treaties, its_own = booked(valued, "two_quotas", "sonr"), booked(valued, "capped", "sonr")
    assert (by_treaties.recoverable, by_treaties.deviation) == approx((200 * 0.75, 30))
    assert its_own.recoverable == approx(10 * (1 - 0.042))


def test_net_triangles_apply_the_treaties_as_each_claim_stood(valued):
    where = "company = 'a' AND grain = 'quarter' AND origin = '2018-01-01' ORDER BY development"
    cells = valued.query(f"SELECT paid, outstanding, ceded_incurred FROM net_triangles WHERE {where}")
    assert cells.to_numpy().tolist() == [[0, 600, 1400]] * 3 + [[600, 0, 1400]]
    assert valued.query("FROM net_triangles WHERE company = 'plain'").empty


def test_the_net_range(valued):
    """`xl_last` cedes 600 of its known 1,000, and half of whatever else comes."""
    where = "WHERE company = 'xl_last' AND method = 'mack'"
    gross, net = (
        valued.query(f"FROM {view} {where}").iloc[0] for view in ("unpaid_claims", "net_unpaid_claims")
    )
    assert gross.unpaid > 1000
    assert (net.net, net.p995) == approx((400 + (gross.unpaid - 1000) / 2, 400 + (gross.p995 - 1000) / 2))
    assert net.net + net.ceded == approx(gross.unpaid)


def test_the_rcs_has_the_treaties_reinsurers(valued):
    """At 99.5%, Gama's default takes all that it owes, less the loss already expected."""
    blocks = valued.query("FROM risk_blocks WHERE company = 'a' AND kind = 'reinsurers'").set_index("block")
    assert set(blocks.index) == {"Alfa Re", "Beta", "Gama"}
    assert blocks.loc["Gama", "stand_alone"] == approx(300 * GAMA)


def test_own_funds_leave_out_what_an_unregistered_reinsurer_owes(valued):
    where = "company = 'a' AND name = 'unregistered_recoverables'"
    assert valued.value(f"SELECT max(value) FROM workings WHERE {where}") == approx(300 * GAMA)


def test_explain_and_the_reports_show_each_reinsurer(valued, tmp_path):
    warehouse = Warehouse(valued.home)
    revision = warehouse.latest(valued.value("SELECT month FROM valuations").date())
    with warehouse.reading() as db:
        workings = Explanations(db, revision, "a")
        (root,) = workings.find("reserves/motor/MXN/known_claims/recoverable")
        terms = {node.name: node.value for node in workings.terms(root)}
    assert terms["recoverable (Gama, WXL, 2018-01-01)"] == approx(300 * GAMA)
    write_report(warehouse, revision, tmp_path / "report.html", "es", company="a")
    assert "Gama" in (tmp_path / "report.html").read_text("utf-8").split("Recuperables por reasegurador")[1]
    write_workbook(warehouse, revision, tmp_path / "book.xlsx", "en", "a")
    rows = list(load_workbook(tmp_path / "book.xlsx", data_only=True)["Recoverables"].values)
    assert [row[-2] for row in rows if "Gama" in row] == approx([300 * GAMA])
