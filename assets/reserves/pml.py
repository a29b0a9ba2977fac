"""The probable maximum loss of credit and caución: as reported, or estimated from the accumulations."""

from typing import Any

import pandas as pd

from assets.reserves.basis import MarketBasis
from assets.reserves.earning import define_earning, policy_terms
from cauce.catalog.datasets.business import POLICIES
from cauce.catalog.items.general import PML
from cauce.catalog.tables.reserves import PROBABLE_MAXIMUM_LOSSES
from cauce.core.distributions import generator
from cauce.core.figures import Figure, absent, given
from cauce.engine.work import Work
from cauce.reserves import rules
from cauce.reserves.accumulating import CATASTROPHE, simulated_pml

Business = tuple[str, str]

# Principals drawn one by one. Beyond them each is too small for the shape of its own default to matter.
_NAMED = 2000


def probable_maximum_losses(
    work: Work, businesses: list[Business], totals: pd.DataFrame, basis: MarketBasis
) -> dict[Business, Figure]:
    """Publishes both estimates beside the figure used, and returns that figure."""
    accumulations, gaps, used, rows = _accumulations(work, totals, basis), work.gaps(POLICIES), {}, []
    for company, line in businesses:
        principals = accumulations.get((company, line))
        row: dict[str, Any] = {"company": company, "line": line, "source": "supplied"}
        estimates = {} if principals is None else _estimates(work, company, line, principals)
        pml = work.financials.get(company, PML, line)
        if principals is not None:
            row |= {name: principals[name].iloc[0] for name in ("principal", "accumulation")}
        if not pml.assessed:
            row["source"] = method = work.settings.reserves.pml
            pml = estimates.get(method) or absent(f"pml ({line}), or its policies' sum_insured")
            if principals is not None and (principals["unknown"].any() or gaps.reach(company, line)):
                lacks = (*pml.missing, f"the sum insured, in pesos, of every policy of {line}")
                pml = Figure(pml.value, pml.name, pml.formula, pml.terms, pml.provision, missing=lacks)
            if principals is not None and (unnamed := int(principals["unnamed"].sum())):
                work.report(rules.PML_WITHOUT_PRINCIPAL.found(company=company, line=line, policies=unnamed))
        used[company, line] = pml = pml.named("pml")
        work.explain(company, f"pml/{line}", pml)
        row |= {name: figure.value for name, figure in estimates.items()}
        rows.append(row | {"pml": pml.value, "status": "incomplete" if pml.missing else "complete"})
    work.write(PROBABLE_MAXIMUM_LOSSES, rows)
    return used


def _accumulations(work: Work, totals: pd.DataFrame, basis: MarketBasis) -> dict[Any, pd.DataFrame]:
    insured = totals.groupby(["company", "line"])["insured"].transform("any")
    rates = totals.loc[insured, ["company", "line", "currency"]]
    if rates.empty:
        return {}
    rates["exchange_rate"] = [work.series.exchange_rate(currency).value for currency in rates["currency"]]
    rates["factor"] = [
        basis.factors(company, line, basis.booked_method(company, line, "rrc")).mean.value
        for company, line in zip(rates["company"], rates["line"], strict=True)
    ]
    define_earning(work)
    severity = work.parameters["catastrophe.severity"]
    rows = work.query("accumulations", rates=rates, severity=severity, named=_NAMED, **policy_terms(work))
    return dict(iter(rows.groupby(["company", "line"])))


def _estimates(work: Work, company: str, line: str, principals: pd.DataFrame) -> dict[str, Figure]:
    parameters, first = work.parameters, principals.iloc[0]
    severity = parameters.figure("catastrophe.severity")
    largest = given("largest_accumulation", first["accumulation"], POLICIES.name, f"on {first['principal']}")
    simulated = absent(f"default_probability, or a loss factor, of {line}")
    if principals["probability"].notna().all():
        named, rest = principals[principals["rank"] <= _NAMED], principals[principals["rank"] > _NAMED]
        scenarios, level = int(parameters["catastrophe.scenarios"]), parameters["catastrophe.confidence"]
        point = simulated_pml(
            named["accumulation"].to_numpy(float),
            named["probability"].to_numpy(float),
            (rest["mean"].sum(), rest["variance"].sum()),
            level=level,
            scenarios=scenarios,
            rng=generator(work.settings.seed, "pml", company, line),
        )
        note = f"the {level:.1%} point of {scenarios:,} years in which principals default independently"
        simulated = given("accumulations_in_default", point, POLICIES.name, note)
    bases = {"largest": largest, "simulation": simulated}
    return {name: (severity * base).named(f"pml_{name}", CATASTROPHE) for name, base in bases.items()}
