"""Large invented input folders. Values come from hashes of the row's number, so they are always the same."""

from collections.abc import Mapping
from pathlib import Path

import duckdb

from cauce.sql.text import literal

_LINES = [
    *("motor", "other_damage", "liability", "agricultural", "accident_illness", "health"),
    *("earthquake", "hurricane", "credit", "caucion"),
]
_RAMOS = ["Automóviles", "Incendio", "Responsabilidad Civil", "Gastos Médicos"]
# Each as a share of a line's yearly premium.
_OF_LINES = {
    **{"written_premium": 1, "retained_premium": 0.8, "earned_premium": 0.95, "prior_earned_premium": 0.9},
    **{"incurred_claims": 0.6, "retained_claims": 0.48, "admin_expenses": 0.07, "known_claims": 0.1},
}
_OF_CATASTROPHE_LINES = {"pml": 0.5, "catastrophe_reserve": 0.3}
_OF_COMPANIES = {
    **{
        "own_funds": 9,
        "other_liabilities": 1,
        "guarantee_capital": 8,
        "own_capital": 9,
        "value_at_risk": 0.4,
    },
    **{"inadmissible_assets": 0.1, "absolute_minimum_capital": 0.2, "deduction_catastrophe": 1.5},
    **{f"shortfall_{kind}": 0 for kind in ("total", "foreign", "indexed", "liquidity")},
}
_SETTINGS = f"""
[regimes]
borrowed_factors = {{ earthquake = "other_damage", hurricane = "other_damage" }}
market_retention = {{ {", ".join(f"{line} = 0.7" for line in _LINES)} }}
reinsurer_quality = {{ A = 0.9 }}
assal = {{ var_rate = 1.0, cover = "capital" }}
"""
_UNIFORM = (
    "CREATE MACRO uniform(a, b) AS (hash(hash(a), b) % 1000003) / 1000003; SET enable_progress_bar = false"
)


def write_caucion(home: Path, policies: int) -> Path:
    """One company's caución policies of types A, B and C, with supplied factors. Returns their file."""
    _write(
        home, "market_factors", "SELECT 'caucion' AS line, 0.35 AS mean, 1.2 AS p995, 0.08 AS admin_expense"
    )
    return _write(home, "policies", _policies(policies, "'ficticia'", "'caucion'", 700))


def write_transactions(home: Path, rows: int) -> Path:
    """One company's listing of five years, as a core system prints it: four covers to a policy and then an
    endorsement, which cancels, lowers or raises one of them. Returns its file."""
    _write_factors(home)
    return _write(
        home,
        "policies",
        f"""
        WITH drawn AS (
            SELECT range // 5 AS policy, range % 5 AS part, part % 4 AS cover,
                DATE '2014-01-01' + (1820 * uniform(policy, 1))::INTEGER AS start,
                if(part = 4, (5 + 300 * uniform(policy, 2))::INTEGER, 0) AS gone,
                if(part = 4, [-1, -0.3, 0.25][1 + policy % 3], 1) AS share,
                round(1000 + 8000 * uniform(policy, 3 + cover), 2) AS yearly,
                round(yearly * share * (365 - gone) / 365, 2) AS net, [0, 20, 50][1 + policy % 7 % 3] AS ceded
            FROM range({rows})
        )
        SELECT 'ficticia' AS "Compañía", {_RAMOS}[1 + policy % 4] AS "Ramo", 'P-' || policy AS "Póliza",
            (part = 4)::INTEGER AS "Endoso",
            if(part = 4, ['Cancelación', 'Endoso D', 'Endoso A'][1 + policy % 3], 'Emisión') AS "Tipo de movimiento",
            1 + cover // 2 AS "Inciso", ['Daños materiales', 'Robo'][1 + cover % 2] AS "Cobertura",
            {_day("start + gone - 3")} AS "Fecha de emisión", {_day("start + gone")} AS "Inicio de vigencia",
            {_day("start + 365")} AS "Fin de vigencia", if(policy % 11 = 0, 'Dólares', 'Pesos') AS "Moneda",
            round(yearly * share * 50) AS "Suma asegurada", net AS "Prima neta", round(net * 0.16, 2) AS "IVA",
            round(net * 1.16, 2) AS "Prima total", ceded AS "% Cedido", round(net * ceded / 100, 2) AS "Prima cedida"
        FROM drawn
        """,
    )


def write_ledger(home: Path, rows: int) -> Path:
    """One company's claims of five years, each opened, adjusted, paid twice and charged an expense, with every
    amount positive. Returns their file."""
    _write_factors(home)
    _write(
        home,
        "yearbooks",
        f"SELECT 'ficticia' AS company, line, year, {rows * 200} AS written_premium "
        f"FROM (SELECT unnest({_RAMOS}) AS line), range(2014, 2019) AS y(year)",
    )
    return _write(
        home,
        "claims",
        f"""
        WITH drawn AS (
            SELECT range // 5 AS claim, range % 5 AS step,
                DATE '2014-01-01' + (1300 * uniform(claim, 1))::INTEGER AS start,
                start + (364 * uniform(claim, 2))::INTEGER AS occurred,
                occurred + ((1 + step) * (1 + 30 * uniform(claim, 3)))::INTEGER AS booked
            FROM range({rows})
        )
        SELECT 'ficticia' AS "Compañía", {_RAMOS}[1 + claim % 4] AS "Ramo", 'S-' || claim AS "Siniestro",
            'P-' || claim * 3 AS "Póliza", ['Daños materiales', 'Robo'][1 + claim % 3 % 2] AS "Cobertura",
            {_day("start")} AS "Inicio de vigencia", {_day("occurred")} AS "Fecha de ocurrencia",
            {_day("occurred + 1")} AS "Fecha de reporte", {_day("booked")} AS "Fecha del movimiento",
            ['Estimación inicial', 'Ajuste de más', 'Pago', 'Gasto de ajuste', 'Pago'][1 + step] AS "Movimiento",
            if(claim % 11 = 0, 'Dólares', 'Pesos') AS "Moneda",
            round(round(1000 + 8000 * uniform(claim, 4)) * [1, 0.2, 0.5, 0.05, 0.6][1 + step], 2) AS "Importe"
        FROM drawn
        """,
    )


def _write_factors(home: Path) -> None:
    rates = "0.6 AS mean, 0.9 AS p995, 0.08 AS admin_expense"
    _write(home, "market_factors", f"SELECT unnest({_RAMOS}) AS line, {rates}")
    _write(home, "series", f"SELECT 'usd' AS series, month AS date, 19.5 AS value FROM {_months(True)}")


def _day(date: str) -> str:
    return f"strftime({date}, '%d/%m/%Y')"


def write_market(home: Path, companies: int, policies: int, *, monthly: bool = False) -> None:
    """Companies with ten lines each, and what every regime needs of them each December, or `monthly`."""
    company = f"'ficticia_' || (range % {companies})"
    names = f"(SELECT {company} AS company FROM range({companies}))"
    business = f"{names}, (SELECT unnest({_LINES}) AS line)"
    premium = policies / companies / 10 * 5000
    _write(home, "policies", _policies(policies, company, f"{_LINES}[1 + range // {companies} % 10]", 1100))
    _write(
        home,
        "triangles",
        f"SELECT company, line, origin, development, {premium} AS exposure, "
        f"round({premium} * 0.3 * 0.5 ** development "
        "* (0.6 + 0.8 * uniform(company || line || origin, development)), 2) AS amount "
        f"FROM {business}, range(2011, 2021) AS o(origin), range(8) AS d(development) "
        "WHERE origin + development <= 2020",
    )
    items = f"SELECT company, month, item, line, share * {premium} AS amount FROM {_months(monthly)}"
    _write(
        home,
        "financials",
        f"{items}, {business}, {_shares(_OF_LINES)} UNION ALL {items}, {business}, {_shares(_OF_CATASTROPHE_LINES)} "
        "WHERE line IN ('agricultural', 'earthquake', 'hurricane', 'credit', 'caucion') "
        f"UNION ALL {items}, {names}, (SELECT NULL AS line), {_shares(_OF_COMPANIES)}",
    )
    _write(
        home,
        "yearbooks",
        f"SELECT line, year, 1e9 AS written_premium, round(1e9 * (0.4 + 0.4 * uniform(line, year))) AS claims "
        f"FROM (SELECT unnest({_LINES}) AS line), range(1990, 2020) AS y(year)",
    )
    (home / "cauce.toml").write_text(_SETTINGS, "utf-8")
    _write(
        home,
        "holdings",
        f"SELECT company, 'H' || range AS holding, "
        "['government', 'corporate', 'equity', 'cash'][1 + range % 4] AS asset_class, "
        f"{premium} AS value, 'AA' AS rating, 0.08 AS rate, 1 + range % 5 AS duration FROM {names}, range(20)",
    )
    _write(
        home,
        "reinsurance",
        f"SELECT company, 'R' || range AS reinsurer, {premium} AS ceded_premium, 'A' AS rating FROM {names}, range(2)",
    )
    _write(home, "curves", f"SELECT month, 'MXN' AS currency, 1 AS term, 0.08 AS rate FROM {_months(True)}")
    _write(
        home,
        "series",
        f"SELECT 'inpc' AS series, month AS date, 100 + year(month) - 2014 AS value FROM {_months(True)} "
        f"UNION ALL SELECT 'cetes28', month, 0.08 FROM {_months(True)}",
    )


def _months(every: bool) -> str:
    month = "last_day(DATE '2014-12-01' + to_months(range::INTEGER))"
    return f"(SELECT {month} AS month FROM range(0, 72, {1 if every else 12}))"


def _shares(items: Mapping[str, float]) -> str:
    return f"(SELECT unnest({list(items)}) AS item, unnest({list(items.values())}) AS share)"


def _policies(count: int, company: str, line: str, longest: int) -> str:
    return (
        f"SELECT {company} AS company, {line} AS line, 'P' || range AS policy, "
        "DATE '2018-01-01' + (364 * uniform(range, 1))::INTEGER AS start, "
        f'start + if(range % 7 = 0, {longest}, 365) AS "end", round(1000 + 8000 * uniform(range, 2), 2) AS premium, '
        "0.8 AS retention, line = 'caucion' AND range % 11 = 0 AS open_ended "
        f"FROM range({count})"
    )


def _write(home: Path, dataset: str, query: str) -> Path:
    path = home / "inputs" / dataset / f"{dataset}.csv"
    path.parent.mkdir(parents=True, exist_ok=True)
    with duckdb.connect() as db:
        db.execute(f"{_UNIFORM}; COPY ({query}) TO {literal(path)}")
    return path
