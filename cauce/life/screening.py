"""Set aside the policies that are impossible, or that their tables do not cover, each with its remedy."""

from collections.abc import Container, Iterator
from typing import Any

import numpy as np
import pandas as pd

from cauce.core.findings import Phrase
from cauce.life.bases import OLDEST, Basis, next_gaps
from cauce.life.book import Book
from cauce.life.policy_rows import numbers
from cauce.life.premium_modes import SINGLE, UNKNOWN
from cauce.life.products import YEARS, Integers
from cauce.valuation.rates import Curves

_RIDER = Phrase(
    "its rider has no product of its own. Declare one with the rider's name in inputs/life_products/; if this is "
    "the main cover, call it 'básica'",
    "su cobertura no tiene producto propio. Declare uno con el nombre de la cobertura en inputs/life_products/; si "
    "es la principal, llámela 'básica'",
)
_NO_SCALE = Phrase(
    "its product has no surrender values for its age at issue and term. Add them in inputs/surrender_values/",
    "su producto no tiene valores de rescate para su edad de emisión y su plazo. Agréguelos en "
    "inputs/surrender_values/",
)


def screen(book: Book, curves: Curves, exchange_rates: Container[str]) -> Integers:
    """Returns each policy's place among its product's scales of surrender values."""
    for reason in dict.fromkeys(one for one in book.bases if isinstance(one, Phrase)):
        book.reject(np.array([one == reason for one in book.bases])[book.basis], "life_basis", reason)
    book.reject(book.covers.undeclared, "life_basis", _RIDER)
    for where, en, es in (*_unusable(book), *_impossible(book)):
        book.reject(where, "life_terms", Phrase(en, es))
    currencies = book.policies["currency"]
    for currency in currencies.cat.categories:
        if currency not in curves:
            en = f"there is no {currency} curve to discount it. Add one in inputs/curves/"
            es = f"no hay curva en {currency} para descontarla. Agréguela en inputs/curves/"
            book.reject((currencies == currency).to_numpy(), "life_curve", Phrase(en, es))
        elif currency not in exchange_rates:
            en = f"there is no exchange rate for {currency}. Add the series {currency.lower()} in inputs/series/"
            es = f"no hay tipo de cambio de {currency}. Agregue la serie {currency.lower()} en inputs/series/"
            book.reject((currencies == currency).to_numpy(), "life_exchange_rate", Phrase(en, es))
    scales = np.zeros(len(book.sound), np.int64)
    for members in book.groups(book.basis):
        basis = book.bases[book.basis[members[0]]]
        assert isinstance(basis, Basis)
        _beyond_tables(book, basis, members)
        if list(basis.product.scales) != [(None, None)]:
            scales[members] = _scales(book, basis, members)
            book.reject(members[(scales[members] < 0) & ~book.extended[members]], "life_table", _NO_SCALE)
    return np.maximum(scales, 0)


def _unusable(book: Book) -> Iterator[tuple[Any, str, str]]:
    yield (
        ~(book.months >= 0) & ~book.issued_early,
        "it has not started. Correct its start, or give the date on which it was issued",
        "no ha iniciado. Corrija su inicio (start) o indique su fecha de emisión (issued)",
    )
    yield (
        (book.mode == UNKNOWN) & (book.paying > book.months),
        "its premium_mode is unknown or has two meanings. Write it in words, such as monthly or quarterly",
        "su forma de pago (premium_mode) se desconoce o tiene dos sentidos. Escríbala con palabras, como mensual o "
        "trimestral",
    )
    retention = numbers(book.policies, "retention", 1)
    columns = {
        ("issue_age", "birth_date"): book.issue_age,
        ("premium_years", "premium_months"): book.paying,
        ("premium", "instalment, premium_mode"): book.premium,
        ("sum_assured", ""): book.sum_assured,
        ("deferred_years", ""): book.deferred,
        ("retention", ""): np.minimum(retention, 1 - retention),
    }
    for (name, other), values in columns.items():
        yield (
            ~(values >= 0),
            f"its {name} is blank or out of range. Correct it" + f", or give {other}" * bool(other),
            f"su {name} falta o está fuera de rango. Corríjalo" + f" o indique {other}" * bool(other),
        )


def _impossible(book: Book) -> Iterator[tuple[Any, str, str]]:
    term, deferred, paying = book.term, 12 * book.deferred, np.where(book.paid_up, 0, book.written_paying)
    yield (
        book.extended & book.lifelong,
        "an extended policy needs the end of its cover. Give it in the column extended_until",
        "un seguro prorrogado necesita el fin de su cobertura. Indíquelo en la columna fin de prórroga",
    )
    yield (
        book.lifelong & ~book.annuity & ~book.whole_life,
        "a term or endowment policy needs term_years, term_months or end. Give one",
        "un seguro temporal o dotal necesita plazo, plazo en meses o fin de vigencia. Indique uno",
    )
    yield (
        book.whole_life & ~book.lifelong & ~book.extended,
        "a whole-life policy has no term_years. Leave it blank, or use a term or endowment product",
        "un seguro vitalicio no tiene plazo. Déjelo en blanco o use un producto temporal o dotal",
    )
    yield term <= 0, "its term is 0 or less. Correct it", "su plazo es 0 o menos. Corríjalo"
    yield (
        (np.abs(term - book.written_term) >= 12) & ~book.extended,
        "term_years and term_months disagree. Correct one, or leave it blank",
        "el plazo en años y el plazo en meses no coinciden. Corrija uno o déjelo en blanco",
    )
    yield (
        book.months_as_years,
        "its term_years is the months from its start to its end. Head that column term_months",
        "su plazo en años son los meses que van de su inicio a su fin. Titule esa columna 'plazo en meses'",
    )
    yield (
        paying > 12 * np.ceil(term / 12),
        "premium_years is longer than term_years. Correct one of them",
        "el plazo de pago es mayor que el plazo del seguro. Corrija uno de los dos",
    )
    yield (
        (book.mode == SINGLE) & (paying > 12) & (paying != term),
        "its premium_mode is a single premium, but premium_years is over 1. Correct one of them",
        "su forma de pago es de prima única, pero su plazo de pago es mayor que 1. Corrija uno de los dos",
    )
    yield (
        book.lifelong & (deferred > 0) & (book.age + book.deferred >= book.of_basis("closing_age")),
        "deferred_years reaches the end of its table. Give the years until it starts, not the age",
        "el diferimiento llega al final de su tabla. Indique los años que se difiere, no la edad",
    )
    yield (
        (deferred > 0) & (~book.annuity | (deferred >= term)),
        "deferred_years is only for an annuity, and must be less than its term_years. Correct it",
        "el diferimiento solo aplica a una renta y debe ser menor que su plazo. Corríjalo",
    )
    yield (
        book.issue_age + book.elapsed >= np.maximum(OLDEST, book.of_basis("closing_age")) + 2,
        f"the insured would be over {OLDEST}. Correct its start, issue_age or birth_date",
        f"el asegurado tendría más de {OLDEST} años. Corrija su inicio, su edad de emisión o su fecha de nacimiento",
    )
    yield (
        book.months < -120,
        "it starts over ten years from now. Correct its start",
        "inicia dentro de más de diez años. Corrija su inicio",
    )


def _beyond_tables(book: Book, basis: Basis, members: Integers) -> None:
    """Policies whose projection reaches an age or policy year without a rate."""
    first, until = (years[members] for years in book.policy_years)
    age, start = book.age[members], np.minimum(first, YEARS - 1)
    gaps: list[tuple[str, Any, Any, Any]] = [
        (one.name, one.gaps[age, start], until, age) for one in basis.by_age.values()
    ]
    # An annuity cannot lapse once it is being paid.
    lapsing = np.minimum(until, book.deferred[members]) if basis.product.cover == "annuity" else until
    lapsing = np.where(book.persists[members], 0, lapsing)
    gaps.append((basis.lapse_table, next_gaps(np.isnan(basis.yearly_lapses))[start], lapsing, None))
    for table, gap, end, since in gaps:
        beyond = np.flatnonzero(gap < end)
        places = gap[beyond] + (0 if since is None else since[beyond])
        en, es = ("duration", "la duración") if since is None else ("age", "la edad")
        for at in np.unique(places):
            reason = Phrase(
                f"table {table} has no rate between 0 and 1 for {en} {at}. Correct the policy or extend the table",
                f"la tabla {table} no tiene tasa entre 0 y 1 para {es} {at}. Corrija la póliza o amplíe la tabla",
            )
            book.reject(members[beyond[places == at]], "life_table", reason)


def _scales(book: Book, basis: Basis, members: Integers) -> Integers:
    """The most particular scale that serves each policy, or -1."""
    places = {key: n for n, key in enumerate(basis.product.scales)}
    years = np.nan_to_num(np.ceil(book.term[members] / 12)).astype(np.int64)
    codes, kinds = pd.factorize(years * YEARS + book.age[members])
    found = []
    for term, age in (divmod(kind, YEARS) for kind in kinds.tolist()):
        serving = ((age, term), (age, None), (None, term), (None, None))
        found.append(next((places[key] for key in serving if key in places), -1))
    return np.asarray(np.array(found)[codes])
