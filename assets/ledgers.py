"""Claims ledgers turned into matrices."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from assets.gaps import Gaps
from assets.step import step
from assets.work import Work
from cauce.datasets.business import BONDS, POLICIES
from cauce.datasets.claims import CLAIMS
from cauce.datasets.market import SERIES
from cauce.datasets.triangles import TRIANGLES
from cauce.datasets.yearbooks import YEARBOOKS
from cauce.findings import Finding, Rule
from cauce.lines import BOND_LINES, usual_basis
from cauce.months import last_closed_year
from cauce.tables.ledgers import LEDGER_TRIANGLES

_KEY = ["company", "line"]
# Less than a peso is rounding.
_NEGLIGIBLE = 1.0

NOT_USED = Rule(
    "ledger_not_used",
    "info",
    "The claims ledger is not used, because the company gives a triangle for the same line.",
    "No se usa el registro de siniestros porque la compañía da un triángulo del mismo ramo.",
)
NO_EXPOSURE = Rule(
    "ledger_without_exposure",
    "error",
    "The claims of origin {years} have no exposure and are left out of the matrix. Give the company's "
    "premium or bonded amount of those years in inputs/yearbooks/.",
    "Los siniestros de origen {years} no tienen exposición y quedan fuera de la matriz. Dé la prima o el "
    "monto afianzado de la compañía en esos años en inputs/yearbooks/.",
)
FROM_CONTRACTS = Rule(
    "exposure_from_contracts",
    "warning",
    "The ledger's exposure is that of the policies or bonds listed. If those that have ended are not among "
    "them, the loss indices are too high: give each year's total in inputs/yearbooks/.",
    "La exposición del registro es la de las pólizas o fianzas listadas. Si no incluyen las terminadas, los "
    "índices quedan altos: dé el total de cada año en inputs/yearbooks/.",
)
EXPOSURE_INCOMPLETE = Rule(
    "ledger_exposure_incomplete",
    "error",
    "Rows of {source} were left out, so the ledger's exposure may be short. Correct them.",
    "Quedaron fuera renglones de {source}, así que la exposición del registro puede estar corta. Corríjalos.",
)
NO_RATE = Rule(
    "ledger_without_rate",
    "error",
    "The claims ledger gives no matrix, because there is no exchange rate for {currency}. Add it to "
    "inputs/series/.",
    "El registro de siniestros no da matriz porque no hay tipo de cambio de {currency}. Agréguelo a "
    "inputs/series/.",
)
NO_LOSS_DATE = Rule(
    "ledger_without_loss_date",
    "error",
    "Some movements have no date of loss and are left out of the SONR matrix. Fill in the column 'occurred'.",
    "Algunos movimientos no tienen fecha de ocurrencia y quedan fuera de la matriz de SONR. Llene la columna "
    "'occurred'.",
)
ONE_MATRIX = Rule(
    "ledger_without_loss_dates",
    "warning",
    "The ledger has no dates of loss, so its RRC matrix serves for the SONR too. Add the column 'occurred'.",
    "El registro no tiene fechas de ocurrencia, así que su matriz de RRC sirve también para la SONR. "
    "Agregue la columna 'occurred'.",
)
OVERPAID = Rule(
    "ledger_payments_exceed_estimates",
    "warning",
    "Payments exceed estimates and adjustments by {excess:,.0f}, so the claims' cost is understated. "
    "Estimates and adjustments must add up to the whole cost: leave out the adjustments that only release "
    "a payment.",
    "Los pagos exceden a las estimaciones y ajustes en {excess:,.0f}, así que el costo queda subestimado. "
    "Estimaciones y ajustes deben sumar el costo total: quite los ajustes que solo liberan un pago.",
)
ENDS_EARLY = Rule(
    "ledger_ends_early",
    "warning",
    "The ledger has no movement after {last}, and the years to {year} are taken to have had no claims. If "
    "it is out of date, export it again.",
    "El registro no tiene movimientos después de {last}, y se toma que no hubo siniestros hasta {year}. Si "
    "está desactualizado, expórtelo de nuevo.",
)


@step("market", reads=(CLAIMS, TRIANGLES, YEARBOOKS, POLICIES, BONDS, SERIES), writes=(LEDGER_TRIANGLES,))
def ledger_triangles(work: Work) -> None:
    """The RRC and SONR matrices of each claims ledger, by the year in which the policy started."""
    if work.is_empty(CLAIMS):
        return
    for company, line in work.query("ledgers_not_used").itertuples(index=False):
        work.report(NOT_USED.found(dataset=CLAIMS.name, company=company, line=line))
    year = last_closed_year(work.month)
    terms = {"year": year, "bond_lines": list(BOND_LINES)}
    movements = work.query("ledger_movements", **terms)
    if movements.empty:
        return
    exposures = work.query("ledger_exposures", ledgers=movements[_KEY].drop_duplicates(), **terms)
    currencies = {*movements["currency"], *exposures["currency"]}
    pesos = {currency: work.series.exchange_rate(currency).value for currency in currencies}
    for rows, amounts in ((movements, ["amount", "overpaid"]), (exposures, ["exposure", "retained"])):
        rows["rate"] = rows["currency"].map(pesos).astype(float)
        rows[amounts] = rows[amounts].mul(rows["rate"], axis=0)

    gaps = {source.name: work.gaps(source) for source in (YEARBOOKS, POLICIES, BONDS)}
    ledgers, by_business = [], dict(iter(exposures.groupby(_KEY)))
    for key, own in movements.groupby(_KEY):
        exposed, about = by_business.get(key, exposures[:0]), dict(zip(_KEY, map(str, key), strict=True))
        about["file"] = own["file"].min()
        unrated = sorted({c for rows in (own, exposed) for c in rows.loc[rows["rate"].isna(), "currency"]})
        if unrated:
            work.report(NO_RATE.found(**_where(about), currency=", ".join(unrated)))
            continue
        work.report(*_findings(gaps, own, exposed, about, year))
        ledgers.append(
            about
            | {"basis": usual_basis(about["line"]), "measure": "booked" if own["booked"].any() else "paid"}
            | {"both_kinds": about["line"] not in BOND_LINES and bool(own["sonr"].notna().any())}
            | {"first_origin": int(own["origin"].min())}
        )
    if ledgers and len(exposures):
        frames = {"movements": movements, "exposures": exposures, "ledgers": pd.DataFrame(ledgers)}
        work.write_query(LEDGER_TRIANGLES, "ledger_triangles", year=year, **frames)
    work.metadata["ledgers"] = len(ledgers)


def _where(about: dict[str, str]) -> dict[str, Any]:
    return {"dataset": CLAIMS.name, **about}


def _findings(
    gaps: dict[str, Gaps], movements: pd.DataFrame, exposures: pd.DataFrame, about: dict[str, str], year: int
) -> Iterator[Finding]:
    where, bond = _where(about), about["line"] in BOND_LINES
    bare = movements[~movements["origin"].isin(exposures.loc[exposures["exposure"] > 0, "origin"])]
    if len(bare):
        years = ", ".join(map(str, sorted(set(bare["origin"]))))
        yield NO_EXPOSURE.found(**where, years=years, amount=bare["amount"].sum())
    if len(exposures):
        source = YEARBOOKS if exposures["printed"].all() else BONDS if bond else POLICIES
        if source is not YEARBOOKS:
            yield FROM_CONTRACTS.found(**where)
        if gaps[source.name].reach(about["company"], about["line"]):
            yield EXPOSURE_INCOMPLETE.found(**where, source=source.name)
    undated = movements["sonr"].isna()
    if not bond and undated.all():
        yield ONE_MATRIX.found(**where)
    elif not bond and undated.any():
        yield NO_LOSS_DATE.found(**where, amount=movements.loc[undated, "amount"].sum())
    if (excess := movements["overpaid"].sum()) > _NEGLIGIBLE:
        yield OVERPAID.found(**where, excess=excess)
    if (last := (movements["origin"] + movements["rrc"]).max()) < year:
        yield ENDS_EARLY.found(**where, last=last, year=year)
