"""From policy rows to the arrays that are projected: who is in force, and who cannot be valued."""

from collections.abc import Container, Mapping
from datetime import date
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cauce.core.findings import Phrase
from cauce.life.bases import Bases, is_unisex
from cauce.life.products import YEARS, Floats, Integers, Product
from cauce.valuation.mortality import RateTables
from cauce.valuation.rates import Curves

_OPTIONAL: dict[str, Any] = {
    "sex": "U",
    "line": "life_individual",
    "currency": "MXN",
    "retention": 1.0,
    "deferred_years": 0,
    "non_retail": False,
}


class InForce(NamedTuple):
    """An array for each trait of some policies.

    `duration` is the completed policy years and `fraction` the part run of the next. A short-term policy has
    one year `remaining`, of which `unexpired` is left, and no `fraction`; any other has `unexpired` 1.
    """

    remaining: Integers
    basis: Integers
    issue_age: Integers
    duration: Integers
    premium_years: Integers
    deferred_years: Integers
    unexpired: Floats
    fraction: Floats
    sum_assured: Floats
    premium: Floats
    retention: Floats

    def take(self, which: Any) -> "InForce":
        return InForce._make(trait[which] for trait in self)


class Fault(NamedTuple):
    """Policies, by position, that cannot be valued for one reason."""

    rule: str
    reason: Phrase
    positions: Integers


class Screened(NamedTuple):
    book: InForce
    bases: Bases
    elapsed: Floats
    sound: NDArray[np.bool_]
    faults: list[Fault]


def with_defaults(policies: pd.DataFrame) -> pd.DataFrame:
    absent = {name: blank for name, blank in _OPTIONAL.items() if name not in policies}
    blanks = {name: blank for name, blank in _OPTIONAL.items() if name in policies and policies[name].hasnans}
    absent |= {name: np.nan for name in ("term_years", "fund_value") if name not in policies}
    filled = policies.assign(**absent).fillna(blanks)
    coded = {name: pd.factorize(filled[name], sort=True) for name in ("line", "currency")}
    return filled.assign(**{name: pd.Categorical.from_codes(*codes) for name, codes in coded.items()})


def elapsed_years(start: "pd.Series[Any]", month: date) -> Floats:
    """Whole anniversaries, plus the days since the last one over the days of that policy year."""
    codes, days = pd.factorize(start, use_na_sentinel=False)
    first, today = pd.to_datetime(days).to_numpy("datetime64[D]"), np.datetime64(month)
    months = first.astype("datetime64[M]")

    def anniversary(years: Any) -> Any:
        # 29 February falls on the 28th in other years.
        then = months + 12 * years
        return np.minimum(then + (first - months), (then + 1).astype("datetime64[D]") - 1)

    whole = (today.astype("datetime64[M]") - months).astype(np.int64) // 12
    whole -= anniversary(whole) > today
    last = anniversary(whole)
    return np.asarray((whole + (today - last) / (anniversary(whole + 1) - last))[codes])


def screen(
    policies: pd.DataFrame,
    products: Mapping[str, Product | Phrase],
    tables: RateTables,
    month: date,
    curves: Curves,
    exchange_rates: Container[str],
) -> Screened:
    """An expired or cancelled policy is neither `sound` nor faulty. Each gets one fault at most."""
    elapsed, term = elapsed_years(policies["start"], month), policies["term_years"].to_numpy(np.float64)
    sound = ~((elapsed >= term) & (term > 0))
    if "cancelled" in policies:
        sound &= ~(pd.to_datetime(policies["cancelled"]) <= pd.Timestamp(month)).to_numpy()
    faults: list[Fault] = []

    def reject(where: Any, rule: str, en: str, es: str) -> None:
        if len(positions := np.flatnonzero(where & sound)):
            faults.append(Fault(rule, Phrase(en, es), positions))
            sound[positions] = False

    basis, bases = _bases(policies, np.isnan(term), products, tables)
    for reason in dict.fromkeys(bases.faults.values()):
        rows = [row for row, fault in bases.faults.items() if fault == reason]
        reject(np.isin(basis, rows), "life_basis", reason.en, reason.es)
    for where, en, es in _impossible(policies, elapsed, term, basis, bases):
        reject(where, "life_terms", en, es)
    for currency in policies["currency"].cat.categories:
        if currency not in curves:
            reject(
                (policies["currency"] == currency).to_numpy(),
                "life_curve",
                f"there is no {currency} curve to discount it. Add one in inputs/curves/",
                f"no hay curva en {currency} para descontarla. Agréguela en inputs/curves/",
            )
        elif currency not in exchange_rates:
            reject(
                (policies["currency"] == currency).to_numpy(),
                "life_exchange_rate",
                f"there is no exchange rate for {currency}. Add the series {currency.lower()} in "
                "inputs/series/",
                f"no hay tipo de cambio de {currency}. Agregue la serie {currency.lower()} en inputs/series/",
            )
    book = _book(policies, np.where(sound, elapsed, 0), term, basis, bases)
    for decrement in ("mortality", "disability", "lapse"):
        faults += _beyond_table(book, bases, decrement, sound)
    return Screened(book, bases, elapsed, sound, faults)


def _bases(
    policies: pd.DataFrame, lifelong: Any, products: Mapping[str, Product | Phrase], tables: RateTables
) -> tuple[Integers, Bases]:
    product, names = pd.factorize(policies["product"], sort=True, use_na_sentinel=False)
    sex, sexes = pd.factorize(policies["sex"], sort=True)
    code = (product * len(sexes) + sex) * 2 + lifelong
    keys: dict[tuple[str, str, bool], int] = {}
    basis = np.zeros(2 * len(names) * len(sexes), np.int64)
    for n in np.flatnonzero(np.bincount(code)).tolist():
        name, one_sex = str(names[n // 2 // len(sexes)]), sexes[n // 2 % len(sexes)]
        # Both sexes share a basis, and so a projection, when all the product's tables are unisex.
        key = name, "U" if is_unisex(products.get(name), tables, one_sex) else one_sex, bool(n % 2)
        basis[n] = keys.setdefault(key, len(keys))
    return basis[code], Bases(list(keys), products, tables)


def _impossible(
    policies: pd.DataFrame, elapsed: Floats, term: Floats, basis: Integers, bases: Bases
) -> list[tuple[Any, str, str]]:
    annuity, whole_life = bases.annuity[basis], (bases.cover == "whole_life")[basis]
    deferred, paying = policies["deferred_years"].to_numpy(float), policies["premium_years"].to_numpy(float)
    usable = (elapsed >= 0) & (policies["retention"].to_numpy(float) <= 1)
    for name in ("issue_age", "premium_years", "deferred_years", "sum_assured", "premium", "retention"):
        usable &= policies[name].to_numpy(float) >= 0
    return [
        (
            ~usable,
            "it has not started, or an age, term, amount or retention is blank or out of range. Correct it",
            "no ha iniciado, o una edad, plazo, monto o retención falta o está fuera de rango. Corríjala",
        ),
        (
            np.isnan(term) & ~annuity & ~whole_life,
            "a term or endowment policy needs term_years. Give it",
            "un seguro temporal o dotal necesita plazo. Indíquelo",
        ),
        (
            whole_life & ~np.isnan(term),
            "a whole-life policy has no term_years. Leave it blank, or use a term or endowment product",
            "un seguro vitalicio no tiene plazo. Déjelo en blanco o use un producto temporal o dotal",
        ),
        (
            (term <= 0) | (((term > 1) | annuity) & (term > np.floor(term))),
            "term_years must be whole years, or a fraction of one year for an insurance. Correct it",
            "el plazo debe ser de años enteros, o una fracción de un año si es un seguro. Corríjalo",
        ),
        (
            paying > np.ceil(term),
            "premium_years is longer than term_years. Correct one of them",
            "el plazo de pago es mayor que el plazo del seguro. Corrija uno de los dos",
        ),
        (
            np.isnan(term)
            & (deferred > 0)
            & (policies["issue_age"].to_numpy(float) + deferred >= bases.last_age[basis]),
            "deferred_years reaches the end of its table. Give the years until it starts, not the age",
            "el diferimiento llega al final de su tabla. Indique los años que se difiere, no la edad",
        ),
        (
            (deferred > 0) & (~annuity | (deferred >= term)),
            "deferred_years is only for an annuity, and must be less than its term_years. Correct it",
            "el diferimiento solo aplica a una renta y debe ser menor que su plazo. Corríjalo",
        ),
    ]


def _book(policies: pd.DataFrame, elapsed: Floats, term: Floats, basis: Integers, bases: Bases) -> InForce:
    def whole(values: Any) -> Integers:
        """Blanks and values out of range become harmless indices; their policies are rejected."""
        numbers = np.asarray(values)
        numbers = numbers if numbers.dtype.kind == "i" else np.fmin(numbers.astype(float, copy=False), YEARS)
        return np.asarray(np.clip(numbers, 0, YEARS).astype(np.int64, copy=False))

    age, duration, short = whole(policies["issue_age"]), whole(elapsed), term <= 1
    years = np.where(np.isnan(term), bases.last_age[basis] + 1 - age, whole(np.ceil(term)))
    return InForce(
        # Whoever is alive at the table's end is still insured at the next anniversary.
        remaining=np.maximum(years - duration, np.where(np.isnan(term) & (elapsed > duration), 2, 1)),
        basis=basis,
        issue_age=age,
        duration=duration,
        premium_years=np.where(short & (elapsed > 0), 0, whole(policies["premium_years"])),
        deferred_years=whole(policies["deferred_years"]),
        unexpired=np.where(short, term - elapsed, 1.0),
        fraction=np.where(short, 0.0, elapsed - duration),
        sum_assured=policies["sum_assured"].to_numpy(np.float64),
        premium=policies["premium"].to_numpy(np.float64),
        retention=policies["retention"].to_numpy(np.float64),
    )


def _beyond_table(book: InForce, bases: Bases, decrement: str, sound: NDArray[np.bool_]) -> list[Fault]:
    """Policies whose projection reaches an age or policy year without a rate. They stop being `sound`."""
    lacking = np.isnan(bases.by_year[decrement])
    if not lacking.any():
        return []
    lacking[:, -1] = True
    next_gap = np.minimum.accumulate(np.where(lacking, np.arange(YEARS), YEARS)[:, ::-1], axis=1)[:, ::-1]
    first = book.duration + (0 if decrement == "lapse" else book.issue_age)
    years = book.remaining
    if decrement == "lapse":
        # An annuity cannot lapse once it is being paid.
        annuity = bases.annuity[book.basis]
        years = np.where(annuity, np.minimum(years, book.deferred_years - book.duration), years)
    gap = np.maximum(next_gap.take(book.basis * YEARS + np.minimum(first, YEARS - 1), mode="clip"), first)
    beyond = np.flatnonzero(sound & (gap < first + years))
    if not len(beyond):
        return []
    sound[beyond] = False
    en, es = ("duration", "la duración") if decrement == "lapse" else ("age", "la edad")
    cases = pd.DataFrame({"table": [bases.tables.get((row, decrement), "") for row in book.basis[beyond]]})
    faults = []
    for _, same in cases.assign(at=gap[beyond]).groupby(["table", "at"]):
        table, at = same.iloc[0]
        reason = Phrase(
            f"table {table} has no rate between 0 and 1 for {en} {at}. "
            "Correct the policy or extend the table",
            f"la tabla {table} no tiene tasa entre 0 y 1 para {es} {at}. Corrija la póliza o amplíe la tabla",
        )
        faults.append(Fault("life_table", reason, beyond[same.index]))
    return faults
