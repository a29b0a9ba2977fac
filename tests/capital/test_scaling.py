"""Scaling every amount in the sample's files scales every published amount, in every reserve and regime."""

import shutil

import pandas as pd
import pytest

from cauce.catalog.datasets import all_datasets
from cauce.catalog.items import all_items
from cauce.catalog.tables import all_tables
from cauce.sample.part import LIFE, NON_LIFE, PENSIONS, SURETY
from tests.folder import Folder

pytestmark = pytest.mark.slow
SCALE = 3
VIEWS = [
    table
    for name, table in all_tables().items()
    if table.published and name not in all_datasets() and name != "findings"
    if "company" in table.key and any(column.type == "money" for column in table.columns)
]


@pytest.fixture(scope="module")
def scaled(sample, tmp_path_factory):
    """The real companies' matrices stay as published, and those companies are not compared."""
    folder = Folder(tmp_path_factory.mktemp("scaled"))
    shutil.copytree(sample.home.inputs, folder.home.inputs)
    shutil.copy(sample.root / "cauce.toml", folder.root)
    not_money = [name for name, item in all_items().items() if not item.money]
    for path in folder.home.inputs.glob("*/*.csv"):
        if path.parent.name not in all_datasets():  # the projection's, which no month reads
            continue
        rows = pd.read_csv(path, dtype=str, keep_default_na=False)
        money = [
            c.name for c in all_datasets()[path.parent.name].columns if c.type == "money" and c.name in rows
        ]
        for name in money:
            by = rows["item"].isin(not_money).map({True: 1, False: SCALE}) if "item" in rows else SCALE
            rows[name] = pd.to_numeric(rows[name]) * by
        if path.parent.name == "series":
            # The guaranteed minimum pension is a floor in law, and the only series that is an amount.
            rows["value"] = pd.to_numeric(rows["value"]) * rows["series"].eq("pmg").map(
                {True: SCALE, False: 1}
            )
        if money or path.parent.name == "series":
            rows.to_csv(path, index=False)
    return folder.run()


def fictional(folder, table):
    rows = folder.query(f"FROM {table.name} WHERE month = '2018-12-31' AND company LIKE 'ficticia%'")
    if table.name == "input_volumes":
        # The control total of `financials` adds its flags and rates to its amounts.
        rows = rows[rows["dataset"] != "financials"]
    if table.name == "solvency_parameters":
        # The law fixes the minimum capital, in UDI.
        rows = rows[rows["parameter"] != "minimum_capital"]
    if table.name == "policy_reserves":
        rows = rows.assign(earning=rows["earning"].str.replace(r"=[\d.]+", "", regex=True))
    return rows.sort_values(list(table.key), ignore_index=True)


@pytest.mark.parametrize("table", VIEWS, ids=lambda table: table.name)
def test_amounts_scale_and_nothing_else_changes(sample, scaled, table):
    kept = [column for column in table.columns if column.type != "numbers" and column.name != "digest"]
    names, money = [c.name for c in kept], [c.name for c in kept if c.type == "money"]
    expected = fictional(sample, table)[names]
    expected[money] *= SCALE
    pd.testing.assert_frame_equal(fictional(scaled, table)[names], expected, rtol=1e-5, atol=1e-4)


def test_the_comparison_reaches_every_regime_and_reserve(scaled):
    capital = scaled.query("FROM capital WHERE status = 'complete'")
    assert set(capital.company) >= {SURETY, NON_LIFE, LIFE, PENSIONS}
    assert set(capital.regime) == {"cusf", "solvency_i", "assal", "standard_formula"}
    reserves = {"rrc", "sonr", "bonds_in_force", "catastrophe", "contingency", "life", "pension"}
    assert set(scaled.query("FROM reserves WHERE status = 'complete'").reserve) >= reserves
