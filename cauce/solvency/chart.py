"""The map of accounts: what each one of a trial balance holds, and of which line."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from typing import Any

from cauce.catalog.accounts import ancestry
from cauce.catalog.lines import key_of, part_named, within
from cauce.catalog.settings.accounts import AccountRule
from cauce.core.text import company_name
from cauce.valuation.financials import source_of

_RRC = r"riesgos? en curso|rrc|matematica|unexpired|unearned"
_SONR = r"no reportados?|sonr|ibnr|onr|gaas|gastos de ajuste asignados?|not reported"
_BONDS = r"fianzas en vigor|bonds in force"
_CHANGE = r"(?:incremento|increm|incr|ajuste|variacion|decremento|change|increase)\b.*\b"
_CLAIMS = r"siniestr\w+|reclamaciones|claims"
# By section, as whole words without case or accents. The first that fits a name is used, and an account whose
# name fits none takes its parent's.
_WORDS = {
    "asset": {
        "recoverable": r"recuperables?|recoverables?|participacion de(?: los)? reaseguradores",
        "none": r"laborales|permanentes|sobre polizas|caja|^bancos$|disponibilidad(?:es)?|cash|mobiliario",
        "investments": r"inversion(?:es)?|valores|reportos?|inmuebles?|cartera de credito|investments?",
    },
    "liability": {
        "none": r"laborales|en deposito|en administracion|dividendos|retenidas?|jubilacion(?:es)?|antiguedad",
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
    "result": {
        "recoverable_change": rf"(?:{_CLAIMS}) recuperad\w+|recuperables?|recovered",
        "sonr_change": _SONR,
        "rrc_change": rf"{_CHANGE}(?:{_RRC}|{_BONDS})",
        "reserves_change": rf"{_CHANGE}(?:reservas?|reserves?)",
        "none": r"comision(?:es)?|recargos?|derechos|exceso de perdida|salvamentos?|gastos(?! m)"
        r"|intereses|retencion|retenidas?|devengadas?|castigos?",
        "ceded_premium": r"cedidas?|retrocedidas?|ceded",
        "written_premium": r"primas? (?:emitidas?|directas?|del? (?:seguro directo|reaseguro tomado|primer ano"
        r"|renovacion))|^primas$|written premiums?|premiums? written",
        "claims_cost": _CLAIMS,
    },
}
_PATTERNS = {
    section: {concept: re.compile(rf"\b(?:{words})\b") for concept, words in concepts.items()}
    for section, concepts in _WORDS.items()
}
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


def mapped(rows: Sequence[Any], rules: Sequence[AccountRule], lines: Collection[str] = ()) -> list[Account]:
    """The leaves of one trial balance. A rule on an account or on one above it prevails over any name, the
    nearest and then the last first. `lines` may hold some of the company's own naming."""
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
        if concept and concept not in ("none", "investments"):
            line = line or _line(path, own)
        name = names.get(row.account)
        accounts.append(Account(row.account, name, concept, line, row.amount, source_of(row)))
    return accounts


def _concept(section: Any, path: Sequence[str]) -> str | None:
    patterns = _PATTERNS.get(section, {}) if isinstance(section, str) else {}
    found = [next((c for c, words in patterns.items() if words.search(name)), None) for name in path]
    # `Primas cedidas / Del seguro directo` is ceded, and a recoverable is one whatever it is a share of.
    if "ceded_premium" in found and next(filter(None, found)) == "written_premium":
        return "ceded_premium"
    if "recoverable_change" in found:
        return "recoverable_change"
    if concept := next(filter(None, found), None):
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
    words = name.split()
    if _A_RESERVE.search(name):
        words = [word for word in words if not _CATASTROPHIC.match(word)]
    runs = (words[at : at + n] for n in range(len(words), 0, -1) for at in range(len(words) - n + 1))
    return next(filter(None, (key_of(" ".join(run)) for run in runs)), None)
