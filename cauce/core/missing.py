"""The names of missing inputs, in Spanish.

A result's `missing` cell is in English. Its keys (items, columns, lines, settings) are what the user types,
so they stay as they are, and only the words around them are translated.
"""

import re
from collections.abc import Iterable
from functools import cache

from cauce.core.findings import Phrase

# The first that fits is used. `{}` is kept as it is, and `{*}` is translated in its turn.
_SPANISH = {
    "{*} (+{})": "{} (+{})",
    "a complete life charge for {}": "el requerimiento de vida completo por {}",
    "a complete matrix of {}": "la matriz completa de {}",
    "a complete {*}": "{} sin faltantes",
    "a market pool for {}": "índices de mercado de {}",
    "a maturity after the month": "un vencimiento posterior al mes",
    "a method under [[booking]]": "un método en [[booking]]",
    "a minimum above 0": "un mínimo mayor que 0",
    "a requirement above 0": "un requerimiento mayor que 0",
    "administration expense of {}": "el gasto de administración de {}",
    "amount_at_risk by life segment": "amount_at_risk por segmento de vida",
    "an ask not below the bid": "un ask no menor que el bid",
    "an exchange rate for bonds of {}": "el tipo de cambio de las fianzas de {}",
    "complete life reserves": "las reservas de vida sin faltantes",
    "complete {*}": "{} sin faltantes",
    "duration or maturity of {}": "duration o maturity de {}",
    "every year from 0 of {}": "todos los años desde 0 de {}",
    "families that can be valued in {}": "familias que puedan valuarse en {}",
    "holdings in {} that back reserves": "inversiones en {} afectas a las reservas",
    "holdings in scale with the reserves": "inversiones en proporción con las reservas",
    "holdings that back capital": "inversiones afectas al capital",
    "holdings that back reserves": "inversiones afectas a las reservas",
    "life charges": "los requerimientos de vida",
    "loss factor {} of {}": "el índice {} de {}",
    "or a loss factor": "o un índice de siniestralidad",
    "or its policies' sum_insured": "o el sum_insured de sus pólizas",
    "or {}": "o {}",
    "of every policy of {}": "de cada póliza de {}",
    "of {}": "de {}",
    "in pesos": "en pesos",
    "mended": "corregidas",
    "such as {}": "como {}",
    "which was incomplete": "que estaba incompleto",
    "pension {}": "{} de pensiones",
    "rate and end date of {} holdings": "la tasa y el vencimiento de {} inversiones",
    "rating_migrations for its rating": "rating_migrations de su calificación",
    "reserves": "las reservas",
    "reserves ({})": "las reservas ({})",
    "series {} at {}": "la serie {} al {}",
    "series {} in {}": "la serie {} en {}",
    "series {*}": "la serie {}",
    "table availability for tranche {} to {}": "la tabla availability de los tramos {} a {}",
    "table availability for tranche {}": "la tabla availability del tramo {}",
    "the column {} of {}": "la columna {} de {}",
    "the line of {}": "el ramo de {}",
    "the pattern of {}": "el patrón de pagos de {}",
    "the pension rows left out": "las filas de pensiones omitidas",
    "the rows set aside from {}": "las filas apartadas de {}",
    "the rows that were set aside": "las filas apartadas",
    "the scenarios of {}": "los escenarios de {}",
    "the sum insured": "la suma asegurada",
    "the terms of some holdings": "las condiciones de algunas inversiones",
    "usable scenarios": "escenarios utilizables",
    "{} set aside": "las filas apartadas de {}",
    "{} above 0": "{} mayor que 0",
    "{} as a decimal": "{} en decimales",
    "{} between 0 and {}": "{} entre 0 y {}",
    "{} by line": "{} por ramo",
    "{} for years {} to {}": "{} de los años {} a {}",
    "{} in whole years from 1 to {}": "{} en años enteros de 1 a {}",
    "{} of 0 or more": "{} de 0 o más",
    "{} of last month": "{} del mes anterior",
    "{} that is not negative": "{} de 0 o más",
    "{*} of {} in yearbooks": "{} de {} en yearbooks",
    "{*} of {}": "{} de {}",
    "{} and {}": "{} y {}",
    "{} or {}": "{} o {}",
}
_BETWEEN_NAMES = re.compile(r"([;,] (?![^()]*\)))")


def in_both_languages(names: Iterable[str], separator: str = ", ") -> Phrase:
    """For the field `missing` of a finding."""
    text = separator.join(dict.fromkeys(names))
    return Phrase(text, in_spanish(text))


def in_spanish(missing: str) -> str:
    """
    >>> in_spanish("a complete sonr of motor, holdings set aside, earned_premium (motor)")
    'sonr de motor sin faltantes, las filas apartadas de holdings, earned_premium (motor)'
    """
    return "".join(map(_translated, _BETWEEN_NAMES.split(missing)))


def _translated(name: str) -> str:
    for pattern, spanish in _patterns():
        if found := pattern.fullmatch(name):
            fields = enumerate(found.groups(), start=1)
            nested = pattern.groupindex.values()
            return spanish.format(*(_translated(text) if place in nested else text for place, text in fields))
    return name


@cache
def _patterns() -> list[tuple[re.Pattern[str], str]]:
    def pattern(english: str) -> re.Pattern[str]:
        return re.compile(re.escape(english).replace(r"\{\*\}", "(?P<name>.+?)").replace(r"\{\}", "(.+?)"))

    return [(pattern(english), spanish) for english, spanish in _SPANISH.items()]
