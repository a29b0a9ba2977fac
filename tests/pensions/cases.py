"""The case files, and small builders of families."""

import io
import textwrap
from datetime import date

import pandas as pd

from cauce.catalog.datasets.pensions import PENSIONS
from cauce.catalog.parameters import Parameters
from cauce.pensions.families import Families
from cauce.pensions.mathematical_reserve import value_families
from cauce.valuation.mortality import RateTables
from cauce.valuation.rates import Series
from tests.folder import CASES

PARAMETERS = Parameters()
MONTH = date(2018, 12, 31)


def case(name, folder="pension-mismatch"):
    return pd.read_csv(CASES / folder / f"{name}.csv")


def constructed(name):
    """The inputs and the expected results of a constructed case."""
    inputs, expected = (
        case(f"constructed_{part}").query("case == @name", local_dict={"name": name})
        for part in ("inputs", "expected")
    )
    numbers = pd.to_numeric(inputs["value"], errors="coerce")
    return dict(zip(inputs["name"], numbers.astype(object).fillna(inputs["value"]), strict=True)), dict(
        zip(expected["name"], expected["value"], strict=True)
    )


def table(text):
    return pd.read_csv(io.StringIO(textwrap.dedent(text)))


def member(role, sex, age, **columns):
    """Aged `age` on MONTH, which is the policy's anniversary unless `issued` says otherwise."""
    return {"role": role, "sex": sex, "birth_date": f"{MONTH.year - age}-01-01", "invalid": False} | columns


def series(month=MONTH, **values):
    rows = [
        (name, pd.Timestamp(day), value) for name, dated in values.items() for day, value in dated.items()
    ]
    frame = pd.DataFrame(rows, columns=["series", "date", "value"]).assign(
        file="series.csv", sheet=None, row=2
    )
    return Series(frame, month)


def family_rows(*members, policy="1", **terms):
    kind = "invalidity" if any(one["role"] == "holder" for one in members) else "death"
    shared = {
        "policy": policy,
        "issued": MONTH,
        "branch": "invalidity_life",
        "pension_type": kind,
        "student": True,
    }
    return [shared | {"member": str(n), "row": n + 2} | terms | one for n, one in enumerate(members)]


def families(rows, month=MONTH, tables=None, usual=None, **values):
    frame = pd.DataFrame(rows).reindex(columns=PENSIONS.names).assign(file="pensions.csv")
    for column in ("birth_date", "issued", "left", "stated_on"):
        frame[column] = pd.to_datetime(frame[column])
    for column in ("cluster", "mortality_table", "branch"):
        frame[column] = frame[column].astype("str")
    return Families(frame, month, RateTables(tables), series(month, **values), PARAMETERS, usual=usual)


def valued(rows, monthly=False, **options):
    found = families(rows, **options)
    assert found.faults == {}
    return value_families(found, PARAMETERS, monthly=monthly)
