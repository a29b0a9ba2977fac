"""The probable maximum loss of credit and caución: as reported, or estimated from the accumulations."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import pandas as pd

from cauce.catalog.datasets.business import POLICIES
from cauce.catalog.items.general import PML
from cauce.catalog.tables.reserves import PROBABLE_MAXIMUM_LOSSES
from cauce.core.distributions import generator
from cauce.core.figures import Figure, absent, given
from cauce.core.gaps import Gap, Kind
from cauce.reserves import rules
from cauce.reserves.accumulating import CATASTROPHE, simulated_pml
from cauce.reserves.basis import MarketBasis
from cauce.reserves.earned import Business
from cauce.reserves.estimate import pesos_for
from cauce.valuation import Valuation

Accumulations = Callable[[pd.DataFrame], pd.DataFrame]
"""Each principal's, given the exchange rate and loss factor of each company, line and currency."""

# Principals drawn one by one. Beyond them each is too small for the shape of its own default to matter.
NAMED = 2000
_NEEDS = {
    "pml": ("pml ({line}), or its policies' sum_insured", "pml ({line}), o el sum_insured de sus pólizas"),
    "sum_insured": (
        "the sum insured, in pesos, of every policy of {line}",
        "la suma asegurada, en pesos, de cada póliza de {line}",
    ),
    "default_probability": (
        "{name}, or a loss factor, of {line}",
        "{name}, o un índice de siniestralidad, de {line}",
    ),
}


def _needs(kind: Kind, name: str, line: str) -> Gap:
    en, es = _NEEDS[name]
    return Gap(kind, name, line=line, en=en, es=es)


def probable_maximum_losses(
    valuation: Valuation,
    businesses: list[Business],
    totals: pd.DataFrame,
    basis: MarketBasis,
    query: Accumulations,
) -> dict[Business, Figure]:
    """Publishes both estimates beside the figure used, and returns that figure."""
    accumulations, gaps, used, rows = (
        _accumulations(valuation, totals, basis, query),
        valuation.gaps(POLICIES),
        {},
        [],
    )
    for company, line in businesses:
        principals = accumulations.get((company, line))
        row: dict[str, Any] = {"company": company, "line": line, "source": "supplied"}
        estimates = {} if principals is None else _estimates(valuation, company, line, principals)
        pml = valuation.financials.get(company, PML, line)
        if principals is not None:
            row |= {name: principals[name].iloc[0] for name in ("principal", "accumulation")}
        if not pml.assessed:
            row["source"] = method = valuation.settings.reserves.pml
            pml = estimates.get(method) or absent(_needs("item", "pml", line))
            if principals is not None and (principals["unknown"].any() or gaps.reach(company, line)):
                pml = replace(pml, missing=(*pml.missing, _needs("column", "sum_insured", line)))
            if principals is not None and (unnamed := int(principals["unnamed"].sum())):
                valuation.report(
                    rules.PML_WITHOUT_PRINCIPAL.found(company=company, line=line, policies=unnamed)
                )
        used[company, line] = pml = pml.named("pml")
        valuation.explain(company, f"pml/{line}", pml)
        row |= {name: figure.value for name, figure in estimates.items()}
        rows.append(row | {"pml": pml.value, "status": "incomplete" if pml.missing else "complete"})
    valuation.write(PROBABLE_MAXIMUM_LOSSES, rows)
    return used


def _accumulations(
    valuation: Valuation, totals: pd.DataFrame, basis: MarketBasis, query: Accumulations
) -> dict[Any, pd.DataFrame]:
    insured = totals.groupby(["company", "line"])["insured"].transform("any")
    rates = totals.loc[insured, ["company", "line", "currency"]]
    if rates.empty:
        return {}
    rates["exchange_rate"] = pesos_for(valuation.series, rates["currency"])
    rates["factor"] = [
        basis.factors(company, line, basis.booked_method(company, line, "rrc")).mean.value
        for company, line in zip(rates["company"], rates["line"], strict=True)
    ]
    return dict(iter(query(rates).groupby(["company", "line"])))


def _estimates(valuation: Valuation, company: str, line: str, principals: pd.DataFrame) -> dict[str, Figure]:
    parameters, first = valuation.parameters, principals.iloc[0]
    severity = parameters.figure("catastrophe.severity")
    largest = given("largest_accumulation", first["accumulation"], POLICIES.name, f"on {first['principal']}")
    simulated = absent(_needs("column", "default_probability", line))
    if principals["probability"].notna().all():
        named, rest = principals[principals["rank"] <= NAMED], principals[principals["rank"] > NAMED]
        scenarios, level = int(parameters["catastrophe.scenarios"]), parameters["catastrophe.confidence"]
        point = simulated_pml(
            named["accumulation"].to_numpy(float),
            named["probability"].to_numpy(float),
            (rest["mean"].sum(), rest["variance"].sum()),
            level=level,
            scenarios=scenarios,
            rng=generator(valuation.settings.seed, "pml", line),
        )
        note = f"the {level:.1%} point of {scenarios:,} years in which principals default independently"
        simulated = given("accumulations_in_default", point, POLICIES.name, note)
    bases = {"largest": largest, "simulation": simulated}
    return {name: (severity * base).named(f"pml_{name}", CATASTROPHE) for name, base in bases.items()}
