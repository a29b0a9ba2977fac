"""No English, and no bare key, inside what Cauce says in Spanish."""

import string
from datetime import date

import pytest

from cauce.core.findings import Rule
from cauce.core.gaps import Gap, set_aside
from cauce.core.spanish import place_name
from cauce.reports.spanish_workings import translator
from cauce.valuation.financials import unreported
from tests.english import all_rules, leaks

# As the code gives them: keys, and places in their stored form.
_FIELDS = {
    **dict.fromkeys(("line", "lender", "whole"), "bonds_works"),
    **dict.fromkeys(("parts", "holders", "lines"), "fire, marine"),
    **dict.fromkeys(("source", "other"), "policies/a.xlsx, Hoja1!row 7, column K"),
    "subject": "Águila, bonds",
    "reserve": "known_claims",
    "dataset": "market_factors",
    "item": "earned_premium",
    "column": "risk_premium",
    "method": "chain_ladder",
}


def _found(rule):
    fields = {}
    for _, name, form, _ in (*string.Formatter().parse(rule.en), *string.Formatter().parse(rule.es)):
        if name and form:
            fields[name] = date(2018, 12, 31) if "%Y" in form else 7
        elif name:
            fields.setdefault(name, _FIELDS.get(name, "7"))
    return rule.found(**fields)


def test_the_detector_finds_what_it_is_for():
    assert leaks("El triángulo de bonds, row 7, da earned_premium.") == ["bonds", "row", "earned_premium"]
    assert not leaks('Dé `earned_premium` en inputs/financials/, o line = "fire" en [[files]] de cauce.toml.')


def test_no_rule_has_english_in_its_spanish():
    assert len(all_rules()) > 250
    assert not {rule.name: words for rule in all_rules() if (words := leaks(_found(rule).es))}


def test_a_key_is_named_unless_it_is_to_be_typed():
    rule = Rule(
        "r", "info", "{line}", "{line}: `{line}`, [market.lines.{line}], {{ {column} = 1 }}, {column}."
    )
    assert (
        rule.found(line="fire", column="end").es
        == "Incendio: `fire`, [market.lines.fire], { end = 1 }, `end`."
    )
    assert rule.found(line="mascotas", column="end").es.startswith("mascotas: ")


@pytest.mark.parametrize(
    ("gap", "spanish"),
    [
        (unreported("earned_premium", "motor"), "prima devengada (`earned_premium`) de Automóviles"),
        (Gap("dataset", "holdings"), "inversiones"),
        (Gap("column", "maturity"), "`maturity`"),
        (set_aside("policies"), "los renglones apartados de pólizas"),
    ],
)
def test_a_gap_is_named(gap, spanish):
    assert gap.phrase.es == spanish


def test_a_place_is_spanish_and_its_sheet_keeps_its_name():
    assert place_name("row totals!row 7, column AK") == "row totals!renglón 7, columna AK"
    assert place_name("a.csv, rows 2-9; b.csv, its rows") == "a.csv, renglones 2-9; b.csv, sus renglones"


def test_the_samples_findings_and_gaps_are_spanish(sample):
    own = set(sample.query("SELECT DISTINCT company FROM history.findings")["company"].dropna())
    texts = sample.query("SELECT message_es FROM findings UNION SELECT text_es FROM missing_inputs").iloc[
        :, 0
    ]
    assert not {text: words for text in texts if (words := leaks(text, own))}


def test_the_samples_workings_are_spanish(sample):
    principals = "SELECT note[4:] FROM workings WHERE note LIKE 'on %'"
    names = f"SELECT company FROM deliveries UNION SELECT holding FROM holdings UNION {principals}"
    own = {*sample.query(names)["company"].dropna(), "XL"}  # in a treaty's name
    said = translator(dict(sample.query("SELECT DISTINCT text_en, text_es FROM missing_inputs").to_numpy()))
    columns = (f"SELECT {name} AS text FROM workings" for name in ("name", "note", "source", "provision"))
    texts = sample.query(" UNION ".join([*columns, "SELECT source FROM parameters"]))["text"].dropna()
    found = {
        text: words for text in texts if (words := [word for word in leaks(said(text)) if word not in own])
    }
    assert not found, "add these to cauce/reports/spanish_workings.csv"


def test_what_is_absent_in_the_workings_is_named_by_its_gap():
    said = translator({"the pattern of fire, or a setting": "el patrón de Incendio, o una opción"})
    note = said("not assessed: holdings, the pattern of fire, or a setting")
    assert note == "no evaluado: inversiones, el patrón de Incendio, o una opción"
