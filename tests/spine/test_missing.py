import pytest

from cauce.core.missing import in_both_languages, in_spanish
from cauce.reports.words import Words


@pytest.mark.parametrize(
    ("english", "spanish"),
    [
        ("sonr of motor; own_funds", "sonr de motor; own_funds"),
        ("a complete bonds_in_force of bonds", "bonds_in_force de bonds sin faltantes"),
        ("incurred_claims (motor) of 2017-12", "incurred_claims (motor) de 2017-12"),
        ("the column `claimed` of bonds", "la columna `claimed` de bonds"),
        ("usable scenarios (+3)", "escenarios utilizables (+3)"),
        ("series udi above 0", "la serie udi mayor que 0"),
        ("capital_factor of Bank of {0}", "capital_factor de Bank of {0}"),
        (
            "every year from 0 of life_liabilities (MXN, 4.00%)",
            "todos los años desde 0 de life_liabilities (MXN, 4.00%)",
        ),
    ],
)
def test_words_are_translated_and_keys_are_not(english, spanish):
    assert in_spanish(english) == spanish


def test_a_finding_and_the_report_name_them_in_spanish():
    phrase = in_both_languages(["bonds set aside", "pml (hurricane)", "bonds set aside"])
    assert phrase.en == "bonds set aside, pml (hurricane)"
    assert phrase.es == "las filas apartadas de bonds, pml (hurricane)"
    assert Words("es").lacks("usable scenarios") == "escenarios utilizables"
