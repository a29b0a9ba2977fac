import pytest

from cauce.core.errors import CauceError
from tests import small
from tests.deliveries.desk import Seen, policies

NAMELESS = "Instrumento,Tipo de activo,Valor de mercado\nX,Efectivo,1\n"


def listing(*companies):
    return policies(*((f"P{n}", "2018-06-15", 1, "Autos", f'"{name}"') for n, name in enumerate(companies)))


def test_one_name_however_it_is_written(folder):
    names = ("SEGUROS AGUILA", "Seguros Águila", "seguros  aguila, s.a. de c.v.", "SEGUROS AGUILA SA DE CV")
    folder.put("policies", listing(*names, "Seguros Águila Vida"))
    assert Seen(folder, "policies", "2018-12").rows.company.tolist() == [
        *["Seguros Águila"] * 4,
        "Seguros Águila Vida",
    ]


def test_a_listed_alias_matches_in_capitals_and_listed_keys_stay_apart(folder):
    folder.put("companies", "company,alias\naguila,Seguros Águila\nab,\nAB,\n")
    folder.put("policies", listing("SEGUROS AGUILA", "ab", "AB"))
    assert Seen(folder, "policies", "2018-12").rows.company.tolist() == ["AB", "ab", "aguila"]


def test_a_company_keeps_last_months_key(folder):
    small.fill(folder, listing("SEGUROS AGUILA")).run()
    folder.put("policies", listing("Seguros Águila"))
    assert Seen(folder, "policies", "2019-01").rows.company.tolist() == ["SEGUROS AGUILA"]


def test_a_file_that_names_nobody_is_the_only_companys(folder):
    folder.put("policies", listing("acme"))
    folder.put("holdings", NAMELESS)
    assert Seen(folder, "holdings", "2018-12").rows.company.tolist() == ["acme"]
    folder.put("policies", listing("acme", "other"))
    with pytest.raises(CauceError, match="lacks the required column 'company'"):
        Seen(folder, "holdings", "2018-12")
