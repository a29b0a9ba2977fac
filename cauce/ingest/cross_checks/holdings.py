"""Maturities against the month, and what a national rating is taken for."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from cauce.catalog.datasets.investments import HOLDINGS, REINSURANCE
from cauce.core.findings import Finding, doubt, info, place
from cauce.ingest.cross_checks import CrossCheck, Seen
from cauce.reserves.recoverables import global_grade

MATURED = doubt(
    "maturity_long_past",
    "{holding} has a value, but matured on {day:%Y-%m-%d}, so it bears no rate risk ({count:,} such rows). "
    "Write its year with four digits, or remove it. If it is overdue, waive this rule.",
    "{holding} tiene valor, pero venció el {day:%Y-%m-%d}, así que no lleva riesgo de tasa ({count:,} renglones "
    "así). Escriba su año con cuatro cifras, o elimínelo. Si está en mora, dispense esta regla.",
)
TOO_FAR = doubt(
    "maturity_too_far",
    "{holding} matures on {day:%Y-%m-%d}, later than any bond does ({count:,} such rows). Correct the date; for "
    "a perpetual bond, leave it blank and give the duration.",
    "{holding} vence el {day:%Y-%m-%d}, después que cualquier bono ({count:,} renglones así). Corrija la fecha; "
    "en un bono perpetuo, déjela vacía y dé la duración.",
)
COLLATERAL = doubt(
    "repo_maturity_in_doubt",
    "The repo {holding} matures on {day:%Y-%m-%d}, which looks like its collateral's date ({count:,} such rows). "
    "Give the day on which the repo ends, there or in a column repo_maturity.",
    "El reporto {holding} vence el {day:%Y-%m-%d}, que parece la fecha de su colateral ({count:,} renglones "
    "así). Dé el día en que termina el reporto, ahí o en una columna `repo_maturity`.",
)
NATIONAL_RATINGS = info(
    "national_ratings",
    "{count:,} rows are rated on the national scale. Where a figure needs a global grade, they count as: "
    "{grades}. The parameters credit.national_scale_steps set this.",
    "{count:,} renglones están calificados en escala nacional. Donde una cifra requiere la escala global, cuentan "
    "como: {grades}. Lo fijan los parámetros credit.national_scale_steps.",
)


def maturities(seen: Seen) -> Iterator[Finding]:
    if seen.is_empty(HOLDINGS):
        return
    rows, limits = seen.read(HOLDINGS), seen.parameters.table("plausibility.maturity")
    debts = rows["asset_class"].isin(("government", "bank", "corporate", "loan", "repo"))
    rows = rows[debts & (rows["value"] > 0) & rows["maturity"].notna()]
    days, repo = (rows["maturity"] - pd.Timestamp(seen.month)).dt.days, rows["asset_class"] == "repo"
    past = (days < -limits["days_past"]).where(
        rows["asset_class"] != "loan", days < -limits["loan_days_past"]
    )
    # Federal paper's series is its maturity. A repo's collateral must outlast it.
    of_collateral = rows["issue_series"].eq(rows["maturity"].dt.strftime("%y%m%d")).fillna(False)
    for rule, chosen in (
        (MATURED, past),
        (TOO_FAR, ~repo & (days > 365.25 * limits["years_ahead"])),
        (COLLATERAL, repo & ((days > limits["repo_days_ahead"]) | of_collateral)),
    ):
        for (company, file), odd in rows[chosen.astype(bool)].groupby(["company", "file"]):
            first = odd.iloc[0]
            where: Any = {"file": file, "location": place(first["sheet"], first["row"]), "company": company}
            yield rule.found(
                dataset=HOLDINGS.name,
                **where,
                holding=first["holding"],
                day=first["maturity"],
                count=len(odd),
            )


def national_ratings(seen: Seen) -> Iterator[Finding]:
    for dataset in (one for one in (HOLDINGS, REINSURANCE) if not seen.is_empty(one)):
        rows = seen.read(dataset)
        for company, rated in rows[
            (rows["rating_scale"] == "national") & (rows["rating"].fillna("unrated") != "unrated")
        ].groupby("company"):
            grades = ", ".join(
                f"mx{grade} = {global_grade(grade, 'national', seen.parameters)}"
                for grade in sorted(set(rated["rating"]))
            )
            yield NATIONAL_RATINGS.found(
                dataset=dataset.name, company=str(company), count=len(rated), grades=grades
            )


MATURITIES, RATING_SCALES = CrossCheck(maturities), CrossCheck(national_ratings)
