"""`cauce verify`: recompute a revision from the archive, and compare."""

from contextlib import ExitStack
from datetime import date

import numpy as np
import pandas as pd

from assets.step import steps_to
from cauce.catalog.home import Home
from cauce.catalog.tables import Table
from cauce.catalog.tables.run import DELIVERIES, FINDINGS, INPUT_FILES, INPUT_SUMMARY, PARAMETERS, WORKINGS
from cauce.core.errors import CauceError
from cauce.core.version import code_version
from cauce.warehouse import Warehouse
from cauce.warehouse.schema import published_tables
from pipelines import runner
from pipelines.output import print_table, say

# Another processor or build of NumPy may round the last bits differently.
_TOLERANCE = 1e-9
# These describe the run. A later release may word them differently with every figure the same.
_NOT_FIGURES = (FINDINGS, DELIVERIES, INPUT_FILES, INPUT_SUMMARY, PARAMETERS, WORKINGS)


def verify(home: Home, month: date, number: int | None = None) -> None:
    warehouse = Warehouse(home, home.operations().wait_seconds)
    revision = warehouse.revision(month, number)
    name = f"Revision {revision.revision} of {month:%Y-%m}"
    same_code = revision.code_version == code_version()
    if not same_code:
        say(f"{name} was published by Cauce {revision.code_version}; this is {code_version()}.", "yellow")
    differences, compared = [], 0
    with runner.replay(home, revision) as run, ExitStack() as held:
        steps = [step for step in runner.calculation() if step.group != "quality"]
        runner.execute_all(run, steps_to(*(step.name for step in steps)))
        held.enter_context(warehouse.reading())  # so that it is not opened for each table
        written = {table for step in steps for table in step.writes}
        for table in (t for t in published_tables() if t in written and t not in _NOT_FIGURES):
            stored = warehouse.read(table, month, revision.revision)
            if same_code or len(stored):  # a later release may add tables
                compared += len(stored)
                differences += _differences(table, stored, run.read(table), same_code=same_code)
    if differences:
        print_table(("view", "column", "rows", "first at", "published", "recomputed"), differences)
        raise CauceError(f"{name} does not match what its archived inputs give now.")
    print(f"{name} matches: its {compared:,} rows were recomputed from the archived inputs.")


def _differences(
    table: Table, stored: pd.DataFrame, again: pd.DataFrame, *, same_code: bool
) -> list[tuple[object, ...]]:
    if len(stored) != len(again):
        return [(table.name, "(number of rows)", None, None, len(stored), len(again))]
    differences: list[tuple[object, ...]] = []
    for name in stored.columns:
        old, new = stored[name], again[name]
        if not same_code and old.isna().all():  # or columns
            continue
        if pd.api.types.is_float_dtype(old) or pd.api.types.is_float_dtype(new):
            was, now = (one.to_numpy(float, na_value=np.nan) for one in (old, new))
            same = np.isclose(was, now, rtol=_TOLERANCE, atol=_TOLERANCE, equal_nan=True)
        else:
            same = (old.eq(new).fillna(False) | (old.isna() & new.isna())).to_numpy(bool)
        if len(wrong := np.flatnonzero(~same)):
            key = " ".join(map(str, stored.iloc[wrong[0]][list(table.key)].dropna()))
            differences.append((table.name, name, len(wrong), key, old.iloc[wrong[0]], new.iloc[wrong[0]]))
    return differences
