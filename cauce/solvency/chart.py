"""The map of accounts: what each one of a trial balance holds, and of which line."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from types import SimpleNamespace
from typing import Any

from cauce.catalog.accounts import ancestry
from cauce.catalog.lines import ALSO_PRINTED_UNDER, key_of, overlap, part_named, within
from cauce.catalog.settings.accounts import AccountRule
from cauce.catalog.tables.books import BOOK_ACCOUNTS
from cauce.catalog.tables.reserves import RESERVES
from cauce.core.figures import Figure, given, total
from cauce.core.gaps import Gap
from cauce.core.text import company_name
from cauce.valuation.company import Company
from cauce.valuation.financials import source_of

VALUED = (
    *("rrc", "bonds_in_force", "known_claims", "sonr"),
    *("catastrophe", "contingency", "special", "fluctuation"),
)
"""The liabilities that the view `reserves` takes the place of."""
CLAIMS = ("claims_cost", "claims_expenses")
_CONCEPT_OF = dict.fromkeys(("life", "life_floor", "pension", "pension_additional"), "rrc")
_CONCEPT_OF |= {"pension_outstanding": "known_claims", "fluctuation_additional": "fluctuation"}
_OVERHEADS = ("acquisition_cost", "operating_expenses", "financial_result", "income_tax")

_RRC = r"riesgos? en curso|rrc|matematica|unexpired|unearned"
_SONR = r"no reportados?|sonr|ibnr|onr|gaas|gastos de ajuste asignados?|not reported"
_BONDS = r"fianzas en vigor|bonds in force"
_CHANGE = r"(?:incremento|increm|incr|ajuste|variacion|decremento|change|increase)\b.*\b"
_CLAIMS = r"siniestr\w+|reclamaciones|claims"
# By section, as whole words without case or accents. The first that fits a name is used, and an account whose
# name fits none takes its parent's.
_WORDS = {
    "asset": {
        "none": r"iva|(?:impuestos?|isr|saldos? a favor)\b.*\brecuperables?",
        "recoverable": r"recuperables?|recoverables?|participacion de(?: los)? reaseguradores",
        "policy_loans": r"sobre polizas|policy loans",
        "cash": r"caja|^bancos|disponibilidad(?:es)?|efectivo|cash",
        "premiums_receivable": r"(?:deudor(?:es)? |^)por primas?|primas por cobrar|premiums receivable",
        "deferred_tax_assets": r"(?:impuestos?|isr|ptu)\b.*\bdiferid[oa]s?|deferred tax(?:es)?",
        "intangible_assets": r"intangibles?|credito mercantil|goodwill|software",
        "weak_assets": r"mobiliario|equipos?|deudores diversos|documentos por cobrar|agentes|anticipados?"
        r"|amortizables?|por amortizar|gastos de (?:instalacion|organizacion)|furniture|prepaid",
        "investments": r"inversion(?:es)?|valores|reportos?|inmuebles?|edificios?|terrenos?"
        r"|cartera de credito|investments?",
    },
    "liability": {
        "premiums_on_deposit": r"primas? en deposito",
        "administered_funds": r"(?:fondos?|seguros|dividendos|indemnizaciones)\b.*\ben administracion(?! de perdidas)",
        "other_technical_reserves": r"dividendos\b.*\bsobre polizas|(?:(?:reserva|rva) (?:de |para )?|^por )dividendos",
        "none": r"en deposito|en administracion|dividendos|retenidas?|jubilacion(?:es)?|antiguedad|aguinaldos?"
        r"|vacaciones|impuestos?|reaseguradores",
        "sonr": _SONR,
        "bonds_in_force": _BONDS,
        "special": r"matematica especial",
        "fluctuation": r"fluctuacion",
        "contingency": r"contingencia|contingency",
        "catastrophe": r"(?:reserva|rva)(?: de| para)?(?: riesgos)? catastrofic\w+|catastrophe reserve",
        "rrc": _RRC,
        "known_claims": rf"(?:{_CLAIMS}|obligaciones)\b.*\b(?:pendientes?|pend|por pagar|outstanding)|opc"
        r"|monto conocido|outstanding claims",
    },
    "equity": {
        "own_share_reserve": r"(?:para|de) (?:adquisicion|recompra) de acciones",
        "property_revaluation": r"inmuebles",
        "none": r"futuros?|primas? (?:en|por)",
        "paid_in_capital": r"capital (?:o fondo )?(?:social|pagado|fijo|variable)|no (?:suscrito|exhibido)"
        r"|(?:share|paid in) capital",
    },
    "result": {
        "recoverable_change": rf"(?:{_CLAIMS}) (?:recuperad|cedid)\w+|recuperables?|recovered"
        r"|de(?: los)? reaseguradores"
        r"|(?:recuperad\w+|recuperacion(?:es)?|salvamentos?) (?:del?|por|a) reasegur(?!o tomado)\w+",
        "sonr_change": _SONR,
        "rrc_change": rf"{_CHANGE}(?:{_RRC}|{_BONDS})",
        "reserves_change": rf"{_CHANGE}(?:reservas?|reserves?)(?!.*\b(?:{_CLAIMS}|pendientes))",
        "other_benefits": r"dividendos sobre polizas|vencimientos?|rescates?",
        "claims_expenses": r"gastos de ajuste|salvamentos?|recuperaciones|deducibles|salvage|adjustment expenses",
        "acquisition_cost": r"comision(?:es)?|adquisicion|exceso de perdida|commissions?|acquisition",
        "operating_expenses": r"gastos (?:de operacion|de administracion|administrativos|generales|operativos)"
        r"|derechos|remuneraciones|sueldos|depreciacion(?:es)?|(?:operating|administrative) expenses",
        "financial_result": r"financier[oa]s|financiamiento|intereses|inversiones|recargos?|cambiari[oa]"
        r"|investment income",
        "income_tax": r"impuestos? (?:a la utilidad|sobre la renta)|isr|income tax",
        "none": r"gastos(?! m)|retencion|retenidas?|devengadas?|castigos?",
        "ceded_premium": r"cedidas?|retrocedidas?|ceded",
        "written_premium": r"primas? (?:emitidas?|directas?|del? (?:seguro directo|reaseguro tomado|primer ano"
        r"|renovacion))|^primas$|ingresos por primas|written premiums?|premiums? written",
        "claims_cost": rf"{_CLAIMS}|obligaciones pendientes",
    },
}
_PATTERNS = {
    section: {concept: re.compile(rf"\b(?:{words})\b") for concept, words in concepts.items()}
    for section, concepts in _WORDS.items()
}
_NOT_VALUED = ("a valuation of the {name} in account {code}", "la valuación de {name} de la cuenta {code}")
# Whatever is under these is neither among the holdings nor a technical reserve.
_APART = re.compile(r"\b(?:laborales|permanentes)\b")
_A_RESERVE = re.compile(r"\b(?:reservas?|rvas?|reserves?)\b")
# Under a reserve, these words name its line; alone, the reserve.
_CATASTROPHIC = re.compile(r"\bcatastrofic")


@dataclass(frozen=True)
class Account:
    """A leaf. `concept` is `unknown` for a liability that is called a reserve and is none that we know."""

    code: str
    name: str | None
    concept: str | None
    line: str | None
    amount: float
    source: str
    section: str | None = None

    @classmethod
    def of(cls, row: Any) -> "Account":
        """From a row of `book_accounts`."""
        name, concept, line, section = (
            one if isinstance(one, str) else None for one in (row.name, row.concept, row.line, row.section)
        )
        return cls(row.account, name, concept, line, row.amount, source_of(row), section)


def concept_of(reserve: str) -> str:
    return _CONCEPT_OF.get(reserve, reserve)


def accounts_of(company: Company) -> list[Account]:
    """Those of the month's own trial balance."""
    return [Account.of(row) for row in company.records(BOOK_ACCOUNTS) if row.closed.date() == company.month]


def balance(accounts: Iterable[Account], sign: int = 1) -> Figure:
    """With a `sign` of -1, credits are positive."""
    return total(given(f"{a.code} {a.name or ''}".strip(), sign * a.amount + 0.0, a.source) for a in accounts)


def unmapped(what: str) -> Gap:
    return Gap("setting", "accounts", en="[[{name}]] for {what}", es="[[{name}]] para {what}", what=what)


def unmatched(company: Company) -> list[Gap]:
    """The books' other assets and liabilities are what is left of them without their reserves. So a reserve
    that is booked and not valued would be lost, and one valued whose account is not known may count twice."""
    accounts, rows = accounts_of(company), company.records(RESERVES)
    valued = {(concept_of(row.reserve), row.line) for row in rows}
    valued |= {
        (c, whole) for c, line in valued for whole, part in ALSO_PRINTED_UNDER.items() if within(line, part)
    }
    gaps = [
        Gap("reserve", one.concept, line=one.line, en=_NOT_VALUED[0], es=_NOT_VALUED[1], code=one.code)
        for one in accounts
        if one.amount and one.concept in VALUED
        if not any(
            concept == one.concept and (line == "unallocated" or overlap(line, one.line or line))
            for concept, line in valued
        )
    ]
    ours = {concept_of(row.reserve) for row in rows if row.total}
    ours |= {"recoverable" for row in rows if row.recoverable}
    return gaps + [unmapped(concept) for concept in sorted(ours - {one.concept for one in accounts})]


def mapped(rows: Sequence[Any], rules: Sequence[AccountRule], lines: Collection[str] = ()) -> list[Any]:
    """The leaves of one trial balance, each with its concept and line. A rule on an account or on one above it
    prevails over any name, the nearest and then the last first. `lines` may hold some of the company's own naming."""
    parents = {row.account: row.parent for row in rows if isinstance(row.parent, str)}
    names = {row.account: row.name for row in rows if isinstance(row.name, str)}
    own = {company_name(line): line for line in lines}
    accounts = []
    for row in (row for row in rows if row.leaf):
        codes = ancestry(row.account, parents)
        path = [company_name(names[code]) for code in codes if code in names]
        said = [rule for code in codes for rule in reversed(rules) if fnmatchcase(code, rule.account)]
        concept = next((rule.concept for rule in said if rule.concept), None) or _concept(row.section, path)
        line = row.line if isinstance(row.line, str) else next((r.line for r in said if r.line), None)
        if concept in (*VALUED, "recoverable", "unknown") or (concept and row.section == "result"):
            line = line or _line(path, own)
        name = names.get(row.account)
        if name and line and codes[1:] and codes[1] in names and not _concept(row.section, path[:1]):
            name = f"{names[codes[1]]}: {name}"  # its own only tells the line
        accounts.append(SimpleNamespace(**row._asdict() | {"concept": concept, "line": line, "name": name}))
    return accounts


def _concept(section: Any, path: Sequence[str]) -> str | None:
    patterns = _PATTERNS.get(section, {}) if isinstance(section, str) else {}
    found = [next((c for c, words in patterns.items() if words.search(name)), None) for name in path]
    if section in ("asset", "liability") and any(map(_APART.search, path)):
        return "none"
    if found[:1] == ["cash"] and "investments" in found and "banc" in path[0] and "cash" not in found[1:]:
        return "investments"  # `Valores / Bancos` names their issuers
    # `Primas cedidas / Del seguro directo` is ceded, and a recoverable is one whatever it is a share of.
    if "ceded_premium" in found and next(filter(None, found)) == "written_premium":
        return "ceded_premium"
    if "recoverable_change" in found:
        return "recoverable_change"
    concept = next(filter(None, found), None)
    if concept in (*_OVERHEADS, "none", "claims_expenses"):  # `Gastos de operación / Comisiones bancarias`
        concept = next((one for one in reversed(found) if one in _OVERHEADS), concept)
    if concept:
        return concept
    if section != "liability":
        return None
    if any(map(_CATASTROPHIC.search, path)):
        return "catastrophe"
    return "unknown" if any(map(_A_RESERVE.search, path)) else None


def _line(path: Sequence[str], own: dict[str, str]) -> str | None:
    """From the top account down, each name may narrow the line: `Vida`, then `Individual`."""
    line = None
    for name in reversed(path):
        part = part_named(name, line) if line else None
        found = part or own.get(name) or _named_in(name)
        # `Riesgos catastróficos / Crédito` is credit's.
        if found and not (line and within(line, found)):
            line = found
    return line


def _named_in(name: str) -> str | None:
    """The longest run of words that is a line's name, as in `RRC automóviles moneda nacional`."""
    words = re.sub(rf"(?<=curso) y (?:de )?(?:{_BONDS})", "", name).split()
    if _A_RESERVE.search(name):
        words = [word for word in words if not _CATASTROPHIC.match(word)]
    runs = (words[at : at + n] for n in range(len(words), 0, -1) for at in range(len(words) - n + 1))
    return next(filter(None, (key_of(" ".join(run)) for run in runs)), None)
