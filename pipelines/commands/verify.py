"""`cauce verify`: recompute a revision from the archive, and compare."""

from contextlib import ExitStack
from datetime import date
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from assets.step import steps_to
from cauce.catalog.home import Home
from cauce.catalog.tables import ORIGIN, Table
from cauce.catalog.tables.capital import CAPITAL
from cauce.catalog.tables.reserves import RESERVES
from cauce.catalog.tables.run import DELIVERIES, FINDINGS, INPUT_FILES, INPUT_SUMMARY, PARAMETERS, WORKINGS
from cauce.core.errors import CauceError
from cauce.core.language import spoken, tr
from cauce.core.version import code_version
from cauce.engine.steps import Step
from cauce.warehouse import Warehouse
from cauce.warehouse.schema import published_tables, stored_columns
from pipelines import runner
from pipelines.output import print_table, say

# Another processor or build of NumPy may round the last bits differently.
_TOLERANCE = 1e-9
# These describe the run. A later release may word them differently with every figure the same.
_NOT_FIGURES = (FINDINGS, DELIVERIES, INPUT_FILES, INPUT_SUMMARY, PARAMETERS, WORKINGS)
# What is signed, and so is listed figure by figure when the code has changed.
_HEADLINES = {
    RESERVES: ("total", "recoverable", "status"),
    CAPITAL: ("requirement", "own_funds", "cover_ratio", "status"),
}
_MOVED = {
    "en": ("view", "of", "figure", "published", "recomputed", "change"),
    "es": ("vista", "de", "cifra", "publicada", "recalculada", "cambio"),
}
_DIFFERING = {
    "en": ("view", "column", "rows", "first at", "published", "recomputed"),
    "es": ("vista", "columna", "renglones", "el primero", "publicado", "recalculado"),
}


def calculating() -> list[Step]:
    """The steps that make figures, with those that they wait for."""
    return steps_to(*(step.name for step in runner.calculation() if step.group != "quality"))


def verify(home: Home, month: date, number: int | None = None) -> None:
    warehouse = Warehouse(home, home.operations().wait_seconds)
    revision = warehouse.revision(month, number)
    name = f"Revision {revision.revision} of {month:%Y-%m}"
    nombre = f"La revisión {revision.revision} de {month:%Y-%m}"
    same_code = revision.code_version == code_version()
    if not same_code:
        en = f"The code differs. {name} was published by Cauce {revision.code_version}; this is {code_version()}."
        es = f"El código es otro. {nombre} se publicó con Cauce {revision.code_version}; este es {code_version()}."
        say(tr(en, es), "yellow")
    differences, headlines, compared = [], [], 0
    with runner.replay(home, revision) as run, ExitStack() as held:
        runner.execute_all(run, steps := calculating())
        held.enter_context(warehouse.reading())  # so that it is not opened for each table
        written = {table for step in steps if step.group != "quality" for table in step.writes}
        for table in (t for t in published_tables() if t in written and t not in _NOT_FIGURES):
            stored = warehouse.read(table, month, revision.revision)
            compared += len(stored)
            if same_code:
                differences += _differences(table, stored, run.read(table))
            elif len(stored) or table in _HEADLINES:  # a later release may add tables
                old, new = _paired(table, stored, run.read(table))
                differences += _differences(table, old, new)
                headlines += _headlines(table, old, new)
    if not differences:
        en = f"{name} matches: its {compared:,} rows were recomputed from the archived inputs."
        print(
            tr(
                en,
                f"{nombre} coincide: sus {compared:,} renglones se recalcularon con los insumos archivados.",
            )
        )
        return
    if headlines:
        print_table(
            _MOVED[spoken()],
            headlines,
            tr("Reserves and capital that move", "Reservas y capital que cambian"),
        )
    title = None if same_code else tr("Every column that moves", "Todas las columnas que cambian")
    print_table(_DIFFERING[spoken()], differences, title)
    if same_code:
        raise CauceError(
            f"{name} does not match what its archived inputs give now.",
            f"{nombre} no coincide con lo que hoy dan sus insumos archivados.",
        )
    raise CauceError(
        f"{name} does not match what this release makes of the same inputs. The revision stays as published. The "
        "upgrade notes list the rules that changed; value the month again to publish the new figures.",
        f"{nombre} no coincide con lo que esta versión obtiene de los mismos insumos. La revisión queda como se "
        "publicó. Las notas de la versión dicen qué reglas cambiaron; vuelva a valuar el mes para publicar las "
        "cifras nuevas.",
    )


def _paired(table: Table, stored: pd.DataFrame, again: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The figures that both releases have, row for row. Words and provenance are not figures. Nor is a column
    or a row of detail that only the later one has, but a new reserve is."""
    keys = [name for name in table.key if stored.empty or stored[name].notna().any()]
    figures = [
        column.name
        for column in stored_columns(table)
        if (column.type in ("money", "number", "rate", "integer") or column.name == "status")
        and column not in ORIGIN
        and column.name not in table.key
        and (stored[column.name].notna().any() or column.name in _HEADLINES.get(table, ()))
    ]

    def indexed(rows: pd.DataFrame) -> pd.DataFrame:
        names = rows[keys].astype("string").fillna("")
        nth = names.groupby(keys).cumcount() if keys else pd.Series(range(len(rows)))
        return rows.set_axis(pd.MultiIndex.from_frame(names.assign(nth=nth)))[[*table.key, *figures]]

    old, new = indexed(stored), indexed(again)
    if table in _HEADLINES:
        added = new[~new.index.isin(old.index)]
        old = pd.concat([old, added[list(table.key)]]) if len(added) else old
    return old, new[figures].reindex(old.index).assign(**{name: old[name] for name in table.key})


def _moved(old: "pd.Series[Any]", new: "pd.Series[Any]") -> NDArray[np.intp]:
    if pd.api.types.is_float_dtype(old) or pd.api.types.is_float_dtype(new):
        was, now = (one.to_numpy(float, na_value=np.nan) for one in (old, new))
        return np.flatnonzero(~np.isclose(was, now, rtol=_TOLERANCE, atol=_TOLERANCE, equal_nan=True))
    return np.flatnonzero(~(old.eq(new).fillna(False) | (old.isna() & new.isna())).to_numpy(bool))


def _whose(table: Table, rows: pd.DataFrame, position: int) -> str:
    return " ".join(map(str, rows.iloc[position][list(table.key)].dropna()))


def _differences(table: Table, stored: pd.DataFrame, again: pd.DataFrame) -> list[tuple[object, ...]]:
    if len(stored) != len(again):
        return [
            (table.name, tr("(number of rows)", "(número de renglones)"), None, None, len(stored), len(again))
        ]
    return [
        (
            table.name,
            name,
            len(at),
            _whose(table, stored, at[0]),
            stored[name].iloc[at[0]],
            again[name].iloc[at[0]],
        )
        for name in stored.columns
        if len(at := _moved(stored[name], again[name]))
    ]


def _headlines(table: Table, old: pd.DataFrame, new: pd.DataFrame) -> list[tuple[object, ...]]:
    moved = [(at, name) for name in _HEADLINES.get(table, ()) for at in _moved(old[name], new[name])]
    rows: list[tuple[object, ...]] = []
    for at, name in sorted(moved, key=lambda one: one[0]):
        was, now = old[name].iloc[at], new[name].iloc[at]
        rows.append(
            (table.name, _whose(table, old, at), name, was, now, None if name == "status" else now - was)
        )
    return rows
