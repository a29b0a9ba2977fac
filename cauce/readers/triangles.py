"""Long triangles in any convention, made incremental with development from 0."""

import pandas as pd

from cauce.readers.developments import (
    check_shape,
    count_from_0,
    cut_short,
    period_by_shape,
    spread,
    triangle_key,
)
from cauce.readers.increments import incremental
from cauce.readers.job import Job
from cauce.readers.long_tables import LongTable
from cauce.readers.origins import lengths_of, origin_key, placed, starts_of
from cauce.readers.words import basis_in, says_cumulative

MOST_ORIGINS = 200
# What a row that gives only an exposure hands to its origin's cells.
_OF_ORIGIN = ("exposure", "basis", "retention")


def tidied(table: LongTable, rows: pd.DataFrame) -> pd.DataFrame:
    job, header = table.job, table.header
    if "basis" not in rows and basis_in(header.heading("exposure")) == "bonded_amount":
        rows["basis"] = "bonded_amount"
    if rows.empty:
        return rows
    rows = placed(job, table.sheet.name, rows) if "origin" in rows else rows
    rows = rows.assign(**{name: float("nan") for name in ("development", "amount") if name not in rows})
    exposures, rows = rows[_only_exposure(rows)], rows[~_only_exposure(rows)].copy()
    if "amount" not in header.columns:
        # Rows that cannot be read stay, to be reported; those with no exposure say nothing.
        return pd.concat([exposures, rows[rows["fault"].notna()]])
    if rows.empty:
        return exposures
    if "booked" in rows:
        rows = _with_booked(rows)
    first_age = count_from_0(table, rows)
    if "period_months" not in rows and (lengths_of(rows) < 12).any():
        rows["period_months"] = period_by_shape(rows)
    if "exposure" in rows:
        origin = [rows[name] for name in (*triangle_key(rows), *origin_key(rows))]
        given = rows["exposure"].groupby(origin, dropna=False)
        rows["exposure"] = rows["exposure"].fillna(
            given.transform("first").where(given.transform("nunique") == 1)
        )
    said, named = header.rule.cumulative, [header.heading("amount"), *header.titles, table.sheet.name or ""]
    cumulative = any(map(says_cumulative, named)) if said is None else said
    first = table.sheet.texts(header.row + 1) if header.row + 1 < len(table.sheet.rows) else []
    unread = [text for n, text in enumerate(first) if n not in header.columns.values()]
    around = [job.name, *unread, *table.notes, *named]
    rows = incremental(job, _observed(rows), cumulative=cumulative, confirmed=said is not None, around=around)
    rows = spread(job, table.sheet.name, rows, first_age) if first_age else rows
    rows = cut_short(job, table.sheet.name, header.titles, rows)
    return pd.concat([rows, exposures]) if len(exposures) else rows


def _with_booked(rows: pd.DataFrame) -> pd.DataFrame:
    """A publisher's column of booked claims as triangles of their own, for the companies that have them all."""
    booked = rows.pop("booked")
    sound = rows["fault"].isna() & (booked.notna() == rows["amount"].notna())
    whole = sound.groupby([rows[name] for name in triangle_key(rows)], dropna=False).transform("all")
    return pd.concat(
        [rows, rows.assign(amount=booked, measure="booked", kind="methods")[whole]], ignore_index=True
    )


def _only_exposure(rows: pd.DataFrame) -> "pd.Series[bool]":
    if "exposure" not in rows:
        return pd.Series(False, rows.index)
    given = rows[["origin", "exposure"]].notna().all(axis=1)
    return given & rows[["development", "fault"]].isna().all(axis=1) & rows["amount"].fillna(0).eq(0)


def _observed(rows: pd.DataFrame) -> pd.DataFrame:
    """Without the blanks below the diagonal, or the zeros that only fill the table out to a square."""
    key = [rows[name] for name in triangle_key(rows)]
    months = rows["period_months"].fillna(12) if "period_months" in rows else 12
    starts = starts_of(rows)
    latest = starts.groupby(key, dropna=False).transform("max")
    below = starts + rows["development"] * months >= latest + lengths_of(rows)
    square = (below & (starts == latest) & (rows["development"] == rows["development"].max())).any()
    padding = rows["amount"].isna() | (square and not rows.loc[below, "amount"].fillna(0).any())
    return rows[~(below & padding & rows["fault"].isna())]


def _with_exposures(job: Job, rows: pd.DataFrame) -> pd.DataFrame:
    """Each row that gives only an exposure serves the cells that agree with all that it says."""
    only = _only_exposure(rows)
    if not only.any():
        return rows
    if only.all():
        raise job.refuse(
            None,
            "gives exposures and no claims: it lacks the columns 'development' and 'amount'. Put it as a "
            "sheet in the workbook of its triangle, or in inputs/yearbooks/.",
            "trae exposiciones sin siniestros: le faltan las columnas 'development' y 'amount'. Póngalo como "
            "hoja del libro de su triángulo, o en inputs/yearbooks/.",
        )
    cells, given = rows[~only].copy(), rows[only]
    key = ["company", "line", "kind", "currency", "as_of", "origin", "origin_month"]
    key = [name for name in key if name in rows and given[name].notna().all() and cells[name].notna().all()]
    handed = [name for name in _OF_ORIGIN if name in rows]
    given = given.drop_duplicates([*key, *handed])
    owners = [name for name in ("company", "line") if name in rows]
    shared = cells.groupby(owners).ngroups > (
        cells.groupby([n for n in owners if n in key]).ngroups if set(owners) & set(key) else 1
    )
    if shared or given.duplicated(key).any():
        raise job.refuse(
            None,
            "gives exposures apart from their claims, and it is not clear which is whose. Give one for each "
            "company, line and origin, or write it in the rows of the claims.",
            "trae las exposiciones aparte de sus siniestros, y no queda claro cuál es de cuál. Dé una por "
            "institución, ramo y origen, o escríbala en los renglones de los siniestros.",
        )
    found = cells[key].merge(given[[*key, *handed]], how="left").set_index(cells.index)
    for name in handed:
        cells[name] = cells[name].where(cells[name].notna(), found[name])
    return cells


def whole(job: Job, rows: pd.DataFrame) -> pd.DataFrame:
    rows = _with_exposures(job, rows)
    if "basis" in rows:
        rows.loc[(rows["basis"] == "bonded_amount") & (rows["line"] == "credit"), "line"] = "bonds_credit"
    origins = (
        starts_of(rows)
        .groupby([rows[name] for name in triangle_key(rows)], dropna=False)
        .transform("nunique")
    )
    if origins.max() > MOST_ORIGINS:
        raise job.refuse(
            None,
            f"has a triangle of {origins.max()} origins ({rows['company'].iloc[origins.argmax()]}), and the "
            f"limit is {MOST_ORIGINS}. Leave out the oldest, or give longer origins.",
            f"tiene un triángulo de {origins.max()} orígenes ({rows['company'].iloc[origins.argmax()]}), y el "
            f"límite es {MOST_ORIGINS}. Quite los más antiguos o use periodos de origen más largos.",
        )
    short = rows[lengths_of(rows).between(1, 11) & rows["amount"].notna() & rows["fault"].isna()]
    if (
        len(short)
        and ((12 % lengths_of(short) != 0) | (lengths_of(short) % short["period_months"] != 0)).any()
    ):
        raise job.refuse(
            None,
            "has origins shorter than a year, and development periods that do not divide them. Give its "
            "development by periods no longer than its origins, or set values = { period_months = 3 } under "
            "[[files]] in cauce.toml if they are quarters.",
            "tiene orígenes de menos de un año y periodos de desarrollo que no los dividen. Dé el desarrollo en "
            "periodos no más largos que sus orígenes o, si son trimestres, fije values = { period_months = 3 } "
            "en [[files]] de cauce.toml.",
        )
    check_shape(job, rows)
    return rows
