"""`cauce whatif`: the change in reserves and cover under shocks or other settings."""

from collections.abc import Sequence
from datetime import date

import pandas as pd

from cauce.capital.whatif.breaking_point import breaking_points
from cauce.capital.whatif.shocks import Shocks, net_assets
from cauce.catalog.datasets.investments import HOLDINGS
from cauce.catalog.datasets.market import SERIES
from cauce.catalog.home import Home
from cauce.catalog.settings import settings_from
from cauce.catalog.tables.capital import CAPITAL, CAPITAL_COMPONENTS
from cauce.catalog.tables.reserves import RESERVES
from cauce.core.errors import CauceError
from cauce.core.version import code_version
from cauce.valuation.rates import Series
from cauce.warehouse import Revision, Warehouse
from pipelines import runner
from pipelines.output import INCOMPLETE_COVER, print_rows, say
from pipelines.progress import progress
from pipelines.whatif.request import changed
from pipelines.whatif.scenario import Scenario

_FIGURES = ("reserves", "requirement", "own_funds", "cover_ratio")


def whatif(
    home: Home, month: date, shocks: Shocks, settings: Sequence[str] = (), company: str | None = None
) -> None:
    warehouse = Warehouse(home, home.operations().wait_seconds)
    revision = warehouse.revision(month)
    chosen = settings_from(changed(runner.stored_settings(home, revision).model_dump(mode="json"), settings))
    before, base = _before(warehouse, revision)
    if company is not None and company not in set(before["company"]):
        raise CauceError(
            f"{month:%Y-%m} has no capital for '{company}'. It has for: {', '.join(before['company'].unique())}."
        )
    say(f"Against revision {revision.revision} of {month:%Y-%m}. Nothing will be published.")
    with runner.replay(home, revision, chosen) as run:
        scenario = Scenario(run, shocks, base)
        # The other regimes charge on past premiums and claims, which a shock does not reach.
        after = _with_reserves(scenario.value({}, every_regime=shocks == Shocks()), scenario.read(RESERVES))
        after = after if company is None else after[after["company"] == company]
        _tell_of_supplied_figures(scenario.read(CAPITAL_COMPONENTS), after)
        if shocks.rates or shocks.equities:
            _tell_of_unlisted_assets(scenario.read(HOLDINGS), after)
        with progress("Finding the claims at which cover is 1", None):
            rise = breaking_points(after, scenario.value)
    rows = after.merge(before, on=["company", "regime"], how="left", suffixes=("", "_before"))
    rows["reserves_change"] = rows["reserves"] - rows["reserves_before"]
    rows["claims_shock_to_cover_1"] = (
        rows["company"].map(rise).where(rows["regime"] == "cusf").astype(float).round(4)
    )
    names = ["company", "regime", *(name + when for name in _FIGURES for when in ("_before", ""))]
    names[4:4] = ["reserves_change"]
    names += ["claims_shock_to_cover_1", "status"]
    print_rows(names, rows[names].itertuples(index=False))
    if (rows["cover_ratio"].notna() & (rows["status"] != "complete")).any():
        say(INCOMPLETE_COVER, "yellow")


def _before(warehouse: Warehouse, revision: Revision) -> tuple[pd.DataFrame, "pd.Series[float]"]:
    """As published; recomputed if Cauce has changed since, so that the difference is the scenario's alone."""
    if revision.code_version != code_version():
        with runner.replay(warehouse.home, revision) as run:
            plain = Scenario(run, Shocks(), None)
            return _with_reserves(
                plain.value({}, every_regime=True), plain.read(RESERVES)
            ), plain.net_assets()
    capital, reserves, holdings, series = (
        warehouse.read(table, revision.month, revision.revision)
        for table in (CAPITAL, RESERVES, HOLDINGS, SERIES)
    )
    return _with_reserves(capital, reserves), net_assets(holdings, reserves, Series(series, revision.month))


def _with_reserves(capital: pd.DataFrame, reserves: pd.DataFrame) -> pd.DataFrame:
    totals = reserves.groupby("company")["total"].sum(min_count=1)
    return capital.assign(reserves=capital["company"].map(totals).astype(float))


def _tell_of_supplied_figures(components: pd.DataFrame, capital: pd.DataFrame) -> None:
    components = components[components["company"].isin(capital["company"])]
    components = components.replace({"component": {"supplied_less_estimate": "rcs"}})
    supplied = components[(components["source"] == "supplied") & (components["regime"] == "cusf")]
    for company, rows in supplied.groupby("company"):
        say(
            f"{company} supplied these, which the scenario does not move: {', '.join(rows['component'])}.",
            "yellow",
        )


def _tell_of_unlisted_assets(holdings: pd.DataFrame, capital: pd.DataFrame) -> None:
    for company in sorted(set(capital.dropna(subset="own_funds")["company"]) - set(holdings["company"])):
        say(f"{company} lists no holdings, so the shock moves none of its assets.", "yellow")
