"""The default map of accounts, on the names that insurers' charts use."""

from collections import namedtuple

import pytest

from cauce.solvency.chart import mapped

Printed = namedtuple("Printed", "account name parent leaf section line")
CLAIMS = "Costo neto de siniestralidad"
NAMES = [
    ("asset", "Otros activos / IVA recuperable", "none", None),
    (
        "asset",
        "Importes recuperables de reaseguro / Por riesgos en curso / Automóviles",
        "recoverable",
        "motor",
    ),
    ("asset", "Inversiones para obligaciones laborales / Valores", "none", None),
    ("asset", "Inversiones / Valores bancarios / Bancos", "investments", None),
    ("asset", "Bancos nacionales / Banorte", "cash", None),
    ("asset", "Inmuebles, mobiliario y equipo / Edificios", "investments", None),
    ("asset", "Inmuebles, mobiliario y equipo / Equipo de transporte", "weak_assets", None),
    ("liability", "Reservas técnicas / De riesgos en curso / Seguros de vida", "rrc", "life"),
    ("liability", "Obligaciones pendientes de cumplir / Por dividendos", "other_technical_reserves", None),
    ("liability", "Acreedores / Reaseguradores por siniestros por pagar", "none", None),
    ("liability", "Otros pasivos / Reserva para aguinaldos", "none", None),
    ("liability", "Reservas técnicas / Reserva para seguros especializados", "unknown", None),
    ("equity", "Superávit por valuación / Inmuebles", "property_revaluation", None),
    ("result", "Incremento de la reserva de riesgos en curso y de fianzas en vigor", "rrc_change", None),
    ("result", "Costo neto de adquisición / Comisiones por reaseguro cedido", "acquisition_cost", None),
    ("result", "Gastos de operación / Comisiones bancarias", "operating_expenses", None),
    ("result", f"{CLAIMS} / Siniestros cedidos", "recoverable_change", None),
    ("result", f"{CLAIMS} / Ajuste a la reserva de siniestros pendientes", "claims_cost", None),
    ("result", f"{CLAIMS} / Rescates", "other_benefits", None),
]


@pytest.mark.parametrize(("section", "path", "concept", "line"), NAMES)
def test_an_account_is_known_by_its_name_and_those_above_it(section, path, concept, line):
    names = path.split(" / ")
    rows = [
        Printed(str(n), name, str(n - 1) if n else None, n == len(names) - 1, section, None)
        for n, name in enumerate(names)
    ]
    (leaf,) = mapped(rows, [])
    assert (leaf.concept, leaf.line) == (concept, line)
