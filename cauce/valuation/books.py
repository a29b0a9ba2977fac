"""The books' totals, and whether a trial balance can be trusted for them."""

import re
from collections.abc import Iterator
from datetime import date
from typing import Any

import pandas as pd

from cauce.catalog.accounts import tolerance
from cauce.core.findings import Finding, Phrase, doubt, place

PARENT_DIFFERS = doubt(
    "parent_account_differs",
    "Account {account} has a balance of {printed:,.2f}, but its parts add up to {parts:,.2f}, and only they "
    "count. Export the trial balance with all its accounts, or give each one's `parent`.",
    "La cuenta {account} tiene un saldo de {printed:,.2f}, pero sus subcuentas suman {parts:,.2f}, y solo "
    "ellas cuentan. Exporte la balanza con todas sus cuentas, o dé la `cuenta padre` de cada una.",
)
UNBALANCED = doubt(
    "books_unbalanced",
    "The trial balance's {what} add up to {debits:,.2f} of debits and {credits:,.2f} of credits. Export it "
    "with all its accounts; if it has them, add each one's `Naturaleza` and `Nivel`.",
    "Los {what} de la balanza suman {debits:,.2f} al debe y {credits:,.2f} al haber. Expórtela con todas sus "
    "cuentas; si las tiene, agregue la `Naturaleza` y el `Nivel` de cada una.",
)
UNKNOWN_SECTION = doubt(
    "account_section",
    "Account {account} ({name}) does not follow the chart in which assets start with 1, liabilities with 2 "
    'and equity with 3. Add a `section` column, or say how codes start: `names = {{ "4" = "equity" }}` under '
    "[[files]] in cauce.toml.",
    "La cuenta {account} ({name}) no sigue el catálogo en que el activo empieza con 1, el pasivo con 2 y el "
    'capital con 3. Agregue una columna `section`, o diga cómo empiezan las claves: `names = {{ "4" = '
    '"equity" }}` en [[files]] de cauce.toml.',
)
_LISTED = 10
# Accounts that every insurer has, and that show a chart to be numbered otherwise.
_LANDMARKS = {
    "asset": re.compile(r"(?i)(?:caja y )?bancos$"),
    "equity": re.compile(r"(?i)capital (?:o fondo )?social(?: pagado)?$"),
}


def latest(rows: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    """Each company's most recent trial balance."""
    for company, own in rows.groupby("company"):
        yield str(company), own[own["month"] == own["month"].max()]


def totals(rows: pd.DataFrame, month: date) -> dict[str, Any]:
    """Of one trial balance. Equity is assets less liabilities, so it holds the result not yet closed."""
    sums = rows[rows["leaf"].astype(bool)].groupby("section")["amount"].sum()
    assets, liabilities, result = (float(sums.get(one, 0.0)) for one in ("asset", "liability", "result"))
    closed = rows["month"].iloc[0].date()
    amounts = {"assets": assets, "liabilities": -liabilities, "equity": assets + liabilities}
    return {name: round(amount, 2) + 0.0 for name, amount in (amounts | {"result": -result}).items()} | {
        "closed": closed,
        "status": "complete" if closed == month else "incomplete",
    }


def faults(rows: pd.DataFrame) -> Iterator[Finding]:
    """Of one trial balance: parents that are not their parts, unequal sums, and accounts out of place."""
    leaves = rows[rows["leaf"].astype(bool) & (rows["section"] != "memorandum")]
    balances = rows.groupby("account")["amount"].sum()
    first = rows.drop_duplicates("account").set_index("account", drop=False)
    differing = [
        PARENT_DIFFERS.found(
            **_where(first.loc[str(parent)]), account=parent, printed=balances[parent], parts=parts.sum()
        )
        for parent, parts in rows.groupby("parent")["amount"]
        # A parent printed without figures is only a caption.
        if balances.get(parent) and abs(balances[parent] - parts.sum()) > tolerance(parts.to_numpy())
    ]
    yield from differing[:_LISTED]
    sides = {
        Phrase("balances", "saldos"): (leaves["amount"].clip(lower=0), -leaves["amount"].clip(upper=0)),
        Phrase("movements", "movimientos"): (leaves["debits"], leaves["credits"]),
    }
    for what, (debits, credits) in sides.items():
        # Some systems print credits as negative movements.
        debit, credit = abs(debits.sum()), abs(credits.sum())
        if (
            debits.count()
            and credits.count()
            and abs(debit - credit) > tolerance(debits.add(credits).to_numpy())
        ):
            where = _where(rows.iloc[0]) | {"location": None}
            yield UNBALANCED.found(**where, what=what, debits=debit, credits=credit)
    astray = leaves[leaves["section"].isna() & (leaves["amount"] != 0)]
    astray = astray if (leaves["section"] == "asset").any() else leaves
    for section, words in _LANDMARKS.items():
        named = rows[rows["name"].fillna("").astype(str).str.match(words)]
        astray = astray if (named["section"] == section).any() else pd.concat([astray, named])
    for _, row in astray.head(1).fillna({"name": "-"}).iterrows():
        yield UNKNOWN_SECTION.found(**_where(row), account=row["account"], name=row["name"])


def _where(row: Any) -> dict[str, Any]:
    at = {"file": row["file"], "location": place(row["sheet"], row["row"])}
    return at | {"dataset": "trial_balance", "company": row["company"]}
