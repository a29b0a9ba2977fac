"""A new extract dropped beside the old one. Amounts are powers of two, so a total tells which rows were used."""

import pytest

from tests import small
from tests.deliveries.desk import Seen, claims, holdings, policies
from tests.readers.conftest import workbook

OLD, GONE, NEW = ("A", "2018-06-15", 1), ("B", "2018-01-15", 2), ("C", "2019-01-15", 4)
FIRE = ("F", "2018-06-15", 8, "Incendio")
S1, S2, S3 = ("S1", "2018-11-15", 1), ("S2", "2018-12-15", 2), ("S3", "2019-01-15", 4)
JANUARY, WHOLE = "Del 01/01/2019 al 31/01/2019", "Del 01/01/2014 al 31/01/2019"

# The files, and what January makes of them: its total and its findings.
CASES = {
    "portfolios dated by name": (
        {"holdings/inv 2018-12.csv": holdings(("X", 1)), "holdings/inv 2019-01.csv": holdings(("Y", 2))},
        (2, []),
    ),
    "portfolios dated by folder": (
        {"holdings/2018-12/a.csv": holdings(("X", 1)), "holdings/2019-01/a.csv": holdings(("X", 2))},
        (2, []),
    ),
    "a portfolio renamed and rolled over": (
        {
            "holdings/a.csv": holdings(("X", 1, "2019-01-10"), title="Cartera al 31/12/2018"),
            "holdings/b.csv": holdings(("Y", 2), title="Cartera al 31/01/2019"),
        },
        (2, []),
    ),
    "a batch whose policies are dated back": (
        {
            "policies/p_201812.csv": policies(("A", "2018-12-15", 1)),
            "policies/p_201901.csv": policies(("B", "2018-12-20", 2)),
        },
        (0, ["deliveries_overlap"]),
    ),
    "a batch under another name": (
        {
            f"claims/{name}.csv": claims((name, day, 1))
            for name, day in (("s_201811", "2018-11-15"), ("t_201812", "2018-12-15"), ("s_201901", "2019-01-15"))
        },
        (3, []),
    ),
    "two custodians": (
        {f"holdings/{who}_{month}.csv": holdings((who, value)) for who, month, value in
         [("gbm", 201812, 1), ("bbva", 201812, 2), ("gbm", 201901, 4), ("bbva", 201901, 8)]},
        (12, []),
    ),
    "one custodian is late": (
        {f"holdings/{who}_{month}.csv": holdings((who, value)) for who, month, value in
         [("gbm", 201812, 1), ("bbva", 201812, 2), ("gbm", 201901, 4)]},
        (4, ["part_not_delivered"]),
    ),
    "only last month's portfolio": ({"holdings/inv_201812.csv": holdings(("X", 1))}, (1, ["old_delivery"])),
    "a portfolio of the last working day": ({"holdings/inv_20190129.csv": holdings(("X", 1))}, (1, [])),
    "a portfolio of the month's second day": (
        {"holdings/inv.csv": "company,holding,asset_class,value,as_of\nacme,X,cash,1,2019-01-02\n"},
        (1, ["old_delivery"]),
    ),
    "undated portfolios of one name": (
        {"holdings/inv_dic.csv": holdings(("X", 1)), "holdings/inv_enero.csv": holdings(("Y", 2))},
        (0, ["deliveries_overlap"]),
    ),
    "undated portfolios with the same bonds": (
        {"holdings/a.csv": holdings(("X", 1)), "holdings/b.csv": holdings(("X", 2), ("Y", 4))},
        (0, ["deliveries_overlap"]),
    ),
    "an undated portfolio beside last month's": (
        {"holdings/inv.csv": holdings(("Y", 1)), "holdings/inv_2018-12.csv": holdings(("X", 2))},
        (0, ["deliveries_overlap"]),
    ),
    "a correction beside what it corrects": (
        {"holdings/inv_201901.csv": holdings(("X", 1)), "holdings/inv_201901_v2.csv": holdings(("X", 2))},
        (0, ["deliveries_overlap"]),
    ),
    "a copy": (
        {"holdings/inv.csv": holdings(("X", 1)), "holdings/inv - copia.csv": holdings(("X", 1))},
        (1, ["delivery_repeated"]),
    ),
    "undated parts": ({"holdings/bonos.csv": holdings(("X", 1)), "holdings/otros.csv": holdings(("Y", 2))}, (3, [])),
    "lists in force": (
        {"policies/p_201812.csv": policies(OLD, GONE), "policies/p_201901.csv": policies(OLD, NEW)},
        (5, []),
    ),
    "a list in force in which nothing is left": (
        {"policies/vigentes_201812.csv": policies(OLD), "policies/vigentes_201901.csv": policies(NEW)},
        (4, []),
    ),
    "each month's new policies": (
        {"policies/p_201812.csv": policies(OLD, GONE), "policies/p_201901.csv": policies(NEW)},
        (7, []),
    ),
    "a month of new policies is missing": (
        {"policies/p_201811.csv": policies(OLD), "policies/p_201901.csv": policies(NEW, title=JANUARY)},
        (5, ["movements_missing"]),
    ),
    "a line's listing is late": (
        {
            "policies/autos_201812.csv": policies(OLD, GONE),
            "policies/incendio_201812.csv": policies(FIRE),
            "policies/autos_201901.csv": policies(OLD, NEW),
        },
        (13, ["old_delivery"]),
    ),
    "a line has left the listing": (
        {"policies/cartera_201812.csv": policies(OLD, FIRE), "policies/cartera_201901.csv": policies(OLD)},
        (1, []),
    ),
    "undated listings that share a policy": (
        {"policies/a.csv": policies(OLD, GONE), "policies/b.csv": policies(OLD, NEW)},
        (0, ["deliveries_overlap"]),
    ),
    "whole ledgers": ({"claims/s_201812.csv": claims(S1, S2), "claims/s_201901.csv": claims(S1, S2, S3)}, (7, [])),
    "undated whole ledgers": ({"claims/a.csv": claims(S1, S2), "claims/b.csv": claims(S1, S2, S3)}, (7, [])),
    "a whole ledger that corrects the past": (
        {"claims/a_201812.csv": claims(S1, S2), "claims/b.csv": claims(("S1", "2018-11-15", 8), S2, S3, title=WHOLE)},
        (14, []),
    ),
    "monthly movements, one booked late": (
        {"claims/s_201812.csv": claims(S1, S2), "claims/s_201901.csv": claims(("S4", "2018-10-28", 8), S3)},
        (15, []),
    ),
    "the last two months over the whole ledger": (
        {"claims/s_201812.csv": claims(S1, S2), "claims/s_201901.csv": claims(S2, S3)},
        (7, []),
    ),
    "ledgers that agree in part": (
        {"claims/s_201812.csv": claims(S1, S2), "claims/s_201901.csv": claims(S1, S3)},
        (0, ["deliveries_overlap"]),
    ),
    "only a later ledger": ({"claims/s_201903.csv": claims(S1, S3, ("S9", "2019-02-15", 8))}, (5, [])),
    "only last month's ledger": ({"claims/s_201812.csv": claims(S1, S2)}, (3, ["old_delivery"])),
}  # fmt: skip


@pytest.mark.parametrize("case", CASES)
def test_what_january_rests_on(folder, case):
    files, expected = CASES[case]
    for name, content in files.items():
        folder.put(name, content)
    seen = Seen(folder, name.partition("/")[0], "2019-01")
    assert (seen.total, seen.flagged) == expected


def test_a_later_extract_is_not_seen_and_is_named(folder):
    folder.put("claims/s_201812.csv", claims(S1, S2))
    folder.put("claims/s_201901.csv", claims(S1, S2, ("S4", "2018-12-28", 8), S3))
    seen = Seen(folder, "claims", "2018-12")
    assert (seen.total, seen.deliveries.not_yet_known.tolist()) == (3, [0, 4])
    assert seen.findings.file[seen.findings.rule == "later_file"].tolist() == ["claims/s_201901.csv"]


def test_a_sheet_for_each_month(folder):
    def sheet(value):
        return [line.split(",") for line in holdings(("X", value)).splitlines()]

    folder.put("holdings/inv.xlsx", workbook(**{"Dic 2018": sheet(1), "Ene 2019": sheet(2)}))
    assert [Seen(folder, "holdings", month).total for month in ("2018-12", "2019-01")] == [1, 2]


@pytest.mark.parametrize(
    ("setting", "total"),
    [('delivery = "part"', 3), ('delivery = "withdrawn"', 1), ('values = { as_of = "2019-01" }', 2)],
)
def test_the_settings_settle_an_overlap(folder, setting, total):
    folder.put("holdings/a.csv", holdings(("X", 1)))
    folder.put("holdings/a (2).csv", holdings(("Y", 2)))
    folder.settings(f'[[files]]\npattern = "holdings/a (2).csv"\n{setting}')
    assert Seen(folder, "holdings", "2019-01").total == total


def test_each_month_has_its_own_edition_of_a_reported_amount(folder):
    head = "company,month,item,amount\n"
    folder.put("financials/f_2018-12.csv", head + "acme,2018-12,rcs,1\nacme,2018-12,own_funds,2\n")
    folder.put("financials/f_2019-01.csv", head + "acme,2018-12,rcs,4\nacme,2019-01,rcs,8\n")
    assert [Seen(folder, "financials", month).total for month in ("2018-12", "2019-01")] == [3, 14]


STATUS = "SELECT company, status FROM premium_volumes ORDER BY company"


def test_an_overlap_refuses_one_company_and_says_how_to_settle_it(folder):
    small.fill(folder, policies(OLD, ("Z", "2018-06-15", 1, "Autos", "other")))
    folder.put("policies/again.csv", policies(OLD, GONE))
    folder.run()
    assert folder.query(STATUS).to_numpy().tolist() == [["other", "complete"]]
    row = folder.query("FROM reserves WHERE company = 'acme' AND reserve = 'rrc'").iloc[0]
    assert row.status == "incomplete"
    message = folder.value("SELECT message FROM findings WHERE rule = 'deliveries_overlap'")
    assert all(word in message for word in ("again.csv", "policies.csv", "as_of", "delivery ="))


def test_an_old_delivery_is_incomplete_until_it_is_accepted(folder):
    small.fill(folder, policies(OLD, title="En vigor al 30/11/2018")).run()
    assert folder.query(STATUS).status.tolist() == ["incomplete"]
    assert folder.value("SELECT age_days FROM deliveries WHERE dataset = 'policies'") == 31
    folder.settings('[[waivers]]\nrule = "old_delivery"\nreason = "In run-off"')
    assert folder.run().query(STATUS).status.tolist() == ["complete"]


def test_policies_cut_off_after_the_month_leave_its_reserves_incomplete(folder):
    small.fill(folder, policies(OLD, title="En vigor al 02/01/2019"))
    folder.put("financials", "company,month,item,line,amount\nacme,2018-12,known_claims,motor,5\n")
    folder.run()
    assert folder.value("SELECT status FROM reserves WHERE reserve = 'rrc'") == "incomplete"
    assert (
        folder.value("SELECT file FROM findings WHERE rule = 'only_later_delivery'")
        == "policies/policies.csv"
    )
