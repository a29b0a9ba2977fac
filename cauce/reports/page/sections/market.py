"""The market's section: loss ratios with their density, the pools and the back-test."""

import numpy as np
from markupsafe import Markup

from cauce.market.calibration import fitted_density
from cauce.reports.page.charts import Plot, Scale, bar, rule, strip
from cauce.reports.page.units import Unit, ratio_decimals
from cauce.reports.results import Results, Row, grouped
from cauce.reports.totals import fetched

_POINTS = 120


class Market:
    def __init__(self, results: Results) -> None:
        words = results.words
        self._results, self._words = results, words
        level = next(
            (row.value for row in results.of("parameters") if row.name == "calibration.confidence"), None
        )
        self.point = words("point", level=f"{100 * level:g}") if level else words("upper_point")
        self.ratios, self.pools, self.backtests = self._ratios(), self._pools(), self._backtests()

    def __bool__(self) -> bool:
        return bool(self.ratios or self.pools or self.backtests)

    def _ratios(self) -> list[Row]:
        years = grouped((row for row in self._results.of("loss_ratios") if row.ratio is not None), "line")
        fits = self._by_line(self._results.of("solvency_factors"))
        for fit in fits:
            fit.decimals = ratio_decimals([fit.mean])
            fitted = fit.w and fit.quantile is not None and fit.line in years
            fit.plot = self._density(fit, years[fit.line]) if fitted else None
        return fits

    def _density(self, fit: Row, years: list[Row]) -> Markup:
        words, ratios = self._words, [row.ratio for row in years]
        # The curve is drawn whole, to three bandwidths past the extremes, even where that is below zero.
        low, high = min(ratios) - 0.75 * fit.w, max(ratios) + 0.75 * fit.w
        at = np.linspace(low, high, _POINTS)
        curve = list(zip(at.tolist(), fitted_density(ratios, fit.w, at).tolist(), strict=True))
        peak = max(height for _, height in curve)
        x, y = Scale.tight([low, high], zero=False, steps=8), Scale(0, 1.05 * peak, peak)
        plot = Plot(words.name("line", fit.line), x, y, (380, 150), left=20)
        edge = fit.quantile, float(fitted_density(ratios, fit.w, [fit.quantile])[0])
        plot.line([(low, 0), *curve, (high, 0)], "area")
        plot.line(
            [(fit.quantile, 0), edge, *(point for point in curve if point[0] > edge[0]), (high, 0)], "tail"
        )
        plot.line(curve, "series")
        for value, kind, label in ((fit.mean, "centre", words("mean")), (fit.quantile, "limit", self.point)):
            plot.line([(value, 0), (value, y.high)], kind)
            side = 1 if kind == "limit" else -1
            plot.text(value, y.high, label, "start" if side > 0 else "end", dx=-8 * side, dy=-4)
        plot.x_ticks(x.labels(lambda value, decimals: words.number(value, decimals) + "%", 0.01))
        for row in years:
            plot.dot(row.ratio, 0.05 * peak, "year", f"{row.year}: {words.percent(row.ratio, fit.decimals)}")
        return plot.drawn()

    def _pools(self) -> list[Row]:
        results = self._results
        factors = {(row.line, row.basis): row for row in results.of("loss_factors")}
        members = grouped(results.all("pool_members"), "line", "basis")
        # A pool's size counts everybody, and names nobody.
        sizes = "SELECT line, basis, count(*) FILTER (in_pool) AS members FROM history.pool_members"
        this = [results.revision.month, results.revision.revision]
        pools = fetched(
            results.db, f"{sizes} WHERE month = ? AND revision = ? GROUP BY ALL ORDER BY ALL", this
        )
        pools = self._by_line([pool for pool in pools if results.concerns(pool.line)])
        for pool in pools:
            listed = members.get((pool.line, pool.basis), [])
            pool.factors = factors.get((pool.line, pool.basis))
            pool.decimals = ratio_decimals([pool.factors and pool.factors.mean])
            pool.inside = [row for row in listed if row.in_pool]
            pool.outside = [row for row in listed if not row.in_pool]
        return pools

    def _backtests(self) -> list[Row]:
        """The market's summary; on one company's page, that company's own outcomes."""
        results, words = self._results, self._words
        if results.only is None:
            tests = grouped(results.of("backtest_summary"), "line", "basis")
        else:
            tests = grouped(results.of("actual_vs_expected", results.only), "line", "basis", "currency")
        found = []
        for rows in tests.values():
            rows = sorted(rows, key=lambda row: words.order("method", row.method))
            errors = [getattr(row, "mean_error", None) for row in rows]
            scale = Scale.tight(errors)
            for row, error in zip(rows, errors, strict=True):
                row.strip = strip(rule(scale, 0), bar(scale, 0, error or 0, "up"))
            if any(row.expected is not None for row in rows):
                unit = Unit.fitting(words, (amount for row in rows for amount in (row.expected, row.actual)))
                decimals = ratio_decimals(error and error / 10 for error in errors)
                found.append(Row(line=rows[0].line, first=rows[0], rows=rows, unit=unit, decimals=decimals))
        return self._by_line(found)

    def _by_line(self, rows: list[Row]) -> list[Row]:
        return sorted(rows, key=lambda row: self._words.order("line", row.line))
