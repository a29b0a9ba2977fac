"""`cauce whatif`: the change in reserves and cover under shocks or other settings."""

import sys
from collections.abc import Callable, Sequence
from datetime import date

import pandas as pd

from cauce.capital.whatif.breaking_point import breaking_points
from cauce.capital.whatif.shocks import Shocks, net_assets
from cauce.catalog.datasets.investments import HOLDINGS
from cauce.catalog.datasets.market import SERIES
from cauce.catalog.home import Home
from cauce.catalog.settings import settings_from
from cauce.catalog.tables import Table
from cauce.catalog.tables.capital import CAPITAL, CAPITAL_COMPONENTS
from cauce.catalog.tables.reserves import BEST_ESTIMATES, RESERVES
from cauce.catalog.tables.solvency import SOLVENCY_PARAMETERS
from cauce.core.errors import CauceError
from cauce.core.language import tr
from cauce.core.version import code_version
from cauce.valuation.rates import Series
from cauce.warehouse import Revision, Warehouse
from pipelines import runner
from pipelines.output import INCOMPLETE_COVER, INCOMPLETE_COVER_ES, print_rows, say
from pipelines.progress import progress
from pipelines.whatif.request import changed
from pipelines.whatif.scenario import Scenario, warn

_FIGURES = ("reserves", "requirement", "own_funds", "cover_ratio")
_SPANISH = {"company": "institución", "regime": "régimen", "status": "estado", "parameter": "parámetro"}
_SPANISH |= dict(zip(_FIGURES, ("reservas", "requerimiento", "fondos propios", "cobertura"), strict=True))
_SPANISH |= {f"{name}_before": f"{_SPANISH[name]} antes" for name in _FIGURES}
_SPANISH |= {
    "reserves_change": "cambio",
    "claims_shock_to_cover_1": "siniestros para cobertura 1",
    "verdict": "dictamen",
}


def whatif(
    home: Home, month: date, shocks: Shocks, settings: Sequence[str] = (), company: str | None = None
) -> None:
    warehouse = Warehouse(home, home.operations().wait_seconds)
    revision = warehouse.revision(month)
    chosen = settings_from(changed(runner.stored_settings(home, revision).model_dump(mode="json"), settings))
    before, base = _before(warehouse, revision)
    if company is not None and company not in set(before["company"]):
        known = ", ".join(before["company"].unique())
        raise CauceError(
            f"{month:%Y-%m} has no capital for '{company}'. It has for: {known}.",
            f"{month:%Y-%m} no tiene capital de '{company}'. Lo tiene de: {known}.",
        )
    say(
        tr(
            f"Against revision {revision.revision} of {month:%Y-%m}. Nothing will be published.",
            f"Contra la revisión {revision.revision} de {month:%Y-%m}. No se publicará nada.",
        )
    )
    with runner.replay(home, revision, chosen) as run:
        scenario = Scenario(run, shocks, base)
        scenario.value({}, every_regime=True)
        after = _covers(scenario.read)
        after = after if company is None else after[after["company"] == company]
        _tell_of_supplied_figures(scenario.read(CAPITAL_COMPONENTS), after)
        if shocks != Shocks() and after["regime"].isin(("solvency_i", "assal")).any():
            warn(
                "solvency_i and assal rest on past premiums and on the assets set aside for capital, so a shock "
                "reaches little of them.",
                "solvency_i y assal se basan en primas pasadas y en los activos afectos al capital, así que un "
                "choque los mueve poco.",
            )
        if shocks.rates or shocks.equities:
            _tell_of_unlisted_assets(scenario.read(HOLDINGS), after)
        if shocks.mortality or shocks.lapses:
            _tell_of_unprojected_life(scenario.read(BEST_ESTIMATES), after)
        with progress(tr("Finding the claims at which cover is 1", "Buscando la cobertura de 1"), None):
            rise = breaking_points(after, scenario.value)
    rows = after.merge(before, on=["company", "regime"], how="left", suffixes=("", "_before"))
    rows["reserves_change"] = rows["reserves"] - rows["reserves_before"]
    rows["claims_shock_to_cover_1"] = (
        rows["company"].map(rise).where(rows["regime"] == "cusf").astype(float).round(4)
    )
    names = ["company", "regime", *(name + when for name in _FIGURES for when in ("_before", ""))]
    names[4:4] = ["reserves_change"]
    names += ["claims_shock_to_cover_1", "status", "parameter", "verdict"]
    headings = [tr(name, _SPANISH[name]) for name in names] if sys.stdout.isatty() else names
    print_rows(headings, rows[names].itertuples(index=False))
    if (rows["cover_ratio"].notna() & (rows["status"] != "complete")).any():
        warn(INCOMPLETE_COVER, INCOMPLETE_COVER_ES)


def _before(warehouse: Warehouse, revision: Revision) -> tuple[pd.DataFrame, "pd.Series[float]"]:
    """As published; recomputed if Cauce has changed since, so that the difference is the scenario's alone."""
    if revision.code_version != code_version():
        with runner.replay(warehouse.home, revision) as run:
            plain = Scenario(run, Shocks(), None)
            plain.value({}, every_regime=True)
            return _covers(plain.read), plain.net_assets()

    def read(table: Table) -> pd.DataFrame:
        return warehouse.read(table, revision.month, revision.revision)

    return _covers(read), net_assets(read(HOLDINGS), read(RESERVES), Series(read(SERIES), revision.month))


def _covers(read: Callable[[Table], pd.DataFrame]) -> pd.DataFrame:
    """A row for each regime, of which `cusf` is the parameter `rcs`, and one for each of the other two parameters."""
    parameters = read(SOLVENCY_PARAMETERS).rename(columns={"cover": "own_funds"})
    parameters["regime"] = parameters["parameter"].replace("rcs", "cusf")
    verdicts = parameters[["company", "regime", "parameter", "verdict"]]
    regimes = read(CAPITAL).merge(verdicts, how="left", on=["company", "regime"])
    rows = pd.concat([regimes, parameters[parameters["regime"] != "cusf"]], ignore_index=True)
    totals = read(RESERVES).groupby("company")["total"].sum(min_count=1)
    return rows.assign(reserves=rows["company"].map(totals).astype(float)).sort_values(
        "company", kind="stable"
    )


def _tell_of_supplied_figures(components: pd.DataFrame, capital: pd.DataFrame) -> None:
    components = components[components["company"].isin(capital["company"])]
    components = components.replace({"component": {"supplied_less_estimate": "rcs"}})
    supplied = components[(components["source"] == "supplied") & (components["regime"] == "cusf")]
    for company, rows in supplied.groupby("company"):
        names = ", ".join(rows["component"])
        warn(
            f"{company} supplied these, which the scenario does not move: {names}.",
            f"{company} proporcionó estas cifras, que el escenario no mueve: {names}.",
        )


def _tell_of_unlisted_assets(holdings: pd.DataFrame, capital: pd.DataFrame) -> None:
    for company in sorted(set(capital.dropna(subset="own_funds")["company"]) - set(holdings["company"])):
        warn(
            f"{company} lists no holdings, so the shock moves none of its assets.",
            f"{company} no lista inversiones, así que el choque no mueve sus activos.",
        )


def _tell_of_unprojected_life(booked: pd.DataFrame, capital: pd.DataFrame) -> None:
    reported = booked[booked["reserve"].isin(("life", "pension")) & (booked["method"] == "supplied")]
    for company in sorted(set(reported["company"]) & set(capital["company"])):
        warn(
            f"{company} reports life or pension reserves as totals, which the shock does not move.",
            f"{company} reporta reservas de vida o pensiones como totales, que el choque no mueve.",
        )
