"""Solvency I factors from the yearbooks."""

from dataclasses import asdict

from cauce.catalog.datasets.yearbooks import YEARBOOKS
from cauce.catalog.lines import LIFE_LINES
from cauce.catalog.tables.market import LOSS_RATIOS, SOLVENCY_FACTORS
from cauce.market import rules
from cauce.market.calibration import CRITERIA, Calibration, CalibrationError, calibrate, fitted_density
from cauce.market.yearbook import Yearbook, YearTotal, sources
from cauce.valuation import Valuation


def write_solvency_factors(valuation: Valuation) -> None:
    yearbook, gaps = Yearbook(valuation.read(YEARBOOKS)), valuation.gaps(YEARBOOKS)
    marred, factors, points = {line for _, line in gaps.businesses()}, [], []
    for line in yearbook.lines:
        life = line in LIFE_LINES
        totals = yearbook.totals(line, "claims", "sum_insured" if life else "written_premium")
        if not totals:
            continue
        result, ratios = _calibrated(valuation, line, totals), [total.ratio for total in totals]
        densities = fitted_density(ratios, result.w, ratios).tolist() if result else [None] * len(totals)
        points += [
            {"line": line, "year": total.year, "claims": total.numerator, "exposure": total.denominator}
            | {"ratio": total.ratio, "density": density, "source": sources(list(total.rows))}
            for total, density in zip(totals, densities, strict=True)
        ]
        if result is None:
            continue
        summed = any(isinstance(total.rows[0].company, str) for total in totals)
        row = asdict(result) | {"line": line, "first_year": totals[0].year, "last_year": totals[-1].year}
        row["premium_factor"] = result.premium_factor
        row["status"] = "incomplete" if summed and line in marred else gaps.status(None, line)
        if not life:
            row |= {"claims_factor": result.claims_factor, "c": CRITERIA[valuation.settings.market.bandwidth]}
        factors.append(row)
    valuation.write(SOLVENCY_FACTORS, factors)
    valuation.write(LOSS_RATIOS, points)
    valuation.metadata["lines_calibrated"] = len(factors)


def _calibrated(valuation: Valuation, line: str, totals: list[YearTotal]) -> Calibration | None:
    widths, c = (
        valuation.parameters.table("calibration.life_width"),
        CRITERIA[valuation.settings.market.bandwidth],
    )
    try:
        if line in LIFE_LINES and line not in widths:
            raise CalibrationError(
                "only individual life, group and collective life together, and riders have a kernel width",
                "solo vida individual, grupo y colectivo juntos y los beneficios adicionales tienen ancho de "
                "núcleo",
            )
        if empty := ", ".join(str(total.year) for total in totals if total.denominator <= 0):
            raise CalibrationError(
                f"its premium or sum insured is not positive in {empty}",
                f"su prima o suma asegurada no es positiva en {empty}",
            )
        level = valuation.parameters["calibration.confidence"]
        return calibrate([total.ratio for total in totals], c=c, w=widths.get(line), level=level)
    except CalibrationError as error:
        valuation.report(rules.NOT_CALIBRATED.found(dataset=YEARBOOKS.name, line=line, cause=error.cause))
        return None
