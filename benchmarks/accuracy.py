"""How the methods' forecasts of 1997 fared on the Schedule P outcomes.

`python -m benchmarks.accuracy` prints the tables of docs/accuracy.md and draws its plot.
"""

from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measure import Row, best_time
from benchmarks.schedule_p import MEYERS_LINES, YEAR, known_in, meyers_keys, squares
from benchmarks.triangles import peer
from cauce.catalog.parameters import Parameters
from cauce.reserves.triangles import Forecast, Triangles, bootstrap, credibility, mack
from cauce.reserves.triangles.effects import EFFECTS
from cauce.reserves.triangles.hierarchy import Hierarchy
from cauce.reserves.triangles.market_credibility import market_tails
from cauce.reserves.triangles.scores import crps, ks_distance
from cauce.reserves.triangles.stack import Flags

_PLOT = Path(__file__).parent.parent / "docs" / "images" / "percentiles.svg"
_PREFIX = "triangles.credibility."
_LINES = sorted(MEYERS_LINES.values())
_COLOURS = {"mack": "#b3541e", "bootstrap": "#8a8a8a", "credibility": "#14608f"}


class Valuation:
    """The market at a year's end, and what it paid later within the development years seen by then."""

    def __init__(self, year: int = YEAR, measure: str = "paid") -> None:
        cells = squares(measure)
        cells = cells[(cells["origin"] <= year) & (cells["development"] <= year - cells["origin"].min())]
        exposed = cells[cells["exposure"] > 0]
        self.triangles = Triangles.from_frame(exposed, year=year)
        keys = list(self.triangles.keys.itertuples(index=False, name=None))
        totals = exposed.groupby(["company", "line"])["amount"].sum().loc[keys].to_numpy()
        to_date, present = self.triangles.to_date.sum(axis=1), self.triangles.present
        self.actual, self.scored = totals - to_date, present.all(axis=1) & (to_date > 0)
        self.in_pool: Flags = (present.sum(axis=1) >= Parameters()["market.sufficient_origins"]) & present[
            :, -1
        ]
        self.in_meyers = pd.Series(keys).isin(meyers_keys()).to_numpy()
        self.lines = self.triangles.keys["line"].to_numpy(str)

    def credibility(self, overrides: dict[str, float] | None = None) -> Forecast:
        return credibility(self.triangles, self.in_pool, parameters=Parameters(overrides=overrides))

    def score(self, forecast: Forecast) -> pd.DataFrame:
        premium, error = self.triangles.exposure.sum(axis=1), np.abs(forecast.unpaid - self.actual)
        columns = {"line": self.lines, "meyers": self.in_meyers, "error": error, "relative": error / premium}
        columns |= {
            "crps": crps(forecast, self.actual) / premium,
            "percentile": forecast.percentile(self.actual),
        }
        columns |= {"predicted": forecast.unpaid / premium, "actual": self.actual / premium}
        return pd.DataFrame(columns).iloc[np.flatnonzero(self.scored)]

    def scores(self) -> dict[str, pd.DataFrame]:
        """Mack's mean is the chain ladder's."""
        found = {
            "mack": mack(self.triangles),
            "bootstrap": bootstrap(self.triangles),
            "credibility": self.credibility(),
        }
        return {name: self.score(one) for name, one in found.items()}

    def leaving_out_lines(self) -> pd.DataFrame:
        """Each line scored with spreads and tails that are the median of the other lines'."""
        own, parameters = {}, Parameters()
        for line in np.unique(self.lines):
            members = np.flatnonzero(self.lines == line)
            market, pool = self.triangles.take(members), self.in_pool[members]
            own[line] = [
                *Hierarchy(market, pool, parameters).spreads,
                *market_tails(market, pool, parameters),
            ]
        names = [
            _PREFIX + name for name in (*(f"spread.{one}" for one in EFFECTS), "tails.freedom", "tails.width")
        ]
        frames: list[pd.DataFrame] = []
        for line in own:
            others = np.median([values for other, values in own.items() if other != line], axis=0)
            scores = self.score(self.credibility(dict(zip(names, others, strict=True))))
            frames.append(scores[scores["line"] == line])
        return pd.concat(frames).sort_index()


def rows() -> list[Row]:
    valuation = Valuation()
    scores = valuation.scores()
    ours, theirs = scores["credibility"], scores["mack"]
    (whole, *by_line), above = _distances(ours), _above(ours[ours["meyers"]])
    sharpness = {name: scores[name]["crps"].mean() for name in _COLOURS}
    seconds, theirs_whole = (
        best_time(valuation.credibility, 2),
        peer("chainladder_mack", known_in(squares()), tries=1).whole,
    )

    def row(work: str, figure: float, beside: str, other: float, most: float, form: str) -> Row:
        ratio = figure / other
        shown = form.format(figure), beside, form.format(other), f"{ratio:.2f}×", f"at most {most:g}×"
        return Row(f"`credibility`: {work}", *shown, bool(ratio <= most))

    best_other = min(sharpness["mack"], sharpness["bootstrap"])
    return [
        row(
            "mean error over premium",
            ours["relative"].mean(),
            "chain ladder",
            theirs["relative"].mean(),
            0.6,
            "{:.4f}",
        ),
        row("total absolute error", ours["error"].sum(), "chain ladder", theirs["error"].sum(), 1, "{:,.0f}"),
        row("distance on Meyers' 200", whole, "the 5% limit", 9.6, 1, "{:.1f}"),
        row("distance in their worst line", max(by_line), "the 5% limit", 19.2, 1, "{:.1f}"),
        row("outcomes above the 99.5% point", above, "the limit", 3, 1, "{:.0f}"),
        row(
            "CRPS over premium",
            sharpness["credibility"],
            "the better of Mack and the bootstrap",
            best_other,
            1,
            "{:.4f}",
        ),
        row(
            "fitting the market",
            seconds,
            "importing chainladder-python and Mack",
            theirs_whole,
            10,
            "{:.1f} s",
        ),
    ]


def _distances(scores: pd.DataFrame) -> list[float]:
    """Over Meyers' triangles, and then by line."""
    rows = scores[scores["meyers"]].dropna(subset="percentile")
    parts = [rows, *(rows[rows["line"] == line] for line in _LINES)]
    return [ks_distance(part["percentile"]) if len(part) else np.nan for part in parts]


def _above(scores: pd.DataFrame) -> int:
    return int((scores["percentile"] > 0.995).sum())


def _table(scores: dict[str, pd.DataFrame], ladder: pd.DataFrame) -> str:
    head = [
        "",
        "Mean error",
        "Of chain ladder's",
        "Total error, of chain ladder's",
        "Predicted / actual",
        "CRPS",
    ]
    head += ["Within 90%", "Above 99.5%", "Meyers: distance", *_LINES, "Meyers: above 99.5%"]
    lines = [head, ["---"] * len(head)]
    for name, rows in scores.items():
        error, ranged = rows["relative"].mean(), rows["percentile"].dropna()
        cells = [name, f"{error:.4f}", f"{error / ladder['relative'].mean():.3f}"]
        cells += [f"{rows['error'].sum() / ladder['error'].sum():.3f}"]
        cells += [f"{rows['predicted'].mean() / rows['actual'].mean():.2f}"]
        if len(ranged):
            cells += [f"{rows['crps'].mean():.4f}", f"{ranged.between(0.05, 0.95).mean():.0%}"]
            cells += [f"{_above(rows)} of {len(ranged)}", *(f"{one:.1f}" for one in _distances(rows))]
            cells += [str(_above(rows[rows["meyers"]]))]
        lines.append(cells + [""] * (len(head) - len(cells)))
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)


def _plot(scores: dict[str, pd.DataFrame]) -> str:
    """Sorted percentiles against uniform ones, with the band of the 5% test, for all and for each line."""
    parts = ['<rect width="900" height="225" fill="white"/>']
    for place, line in enumerate(["all 200", *_LINES]):
        limit = 19.2 if place else 9.6
        band = f"0,100 0,{100 - limit} {100 - limit},0 100,0 100,{limit} {limit},100"
        parts.append(f'<text x="{90 + 180 * place}" y="18">{line}</text>')
        parts.append(
            f'<g transform="translate({10 + 180 * place} 26) scale(1.6)" fill="none" stroke-width="0.9">'
        )
        parts.append(f'<polygon points="{band}" fill="#e8eef2"/>')
        parts.append('<path d="M0 100L100 0H0V100H100V0" stroke="#ccc" stroke-width="0.4"/>')
        for name, colour in _COLOURS.items():
            rows = scores[name][scores[name]["meyers"] & ((scores[name]["line"] == line) | (place == 0))]
            ordered = np.sort(rows["percentile"].dropna())
            points = " ".join(
                f"{100 * (i + 1) / len(ordered):g},{100 - 100 * p:.1f}" for i, p in enumerate(ordered)
            )
            parts.append(f'<polyline points="{points}" stroke="{colour}"/>')
        parts.append("</g>")
    for place, (name, colour) in enumerate(_COLOURS.items()):
        parts.append(f'<text x="{330 + 120 * place}" y="212" fill="{colour}">{name}</text>')
    style = 'font-family="sans-serif" font-size="13" text-anchor="middle"'
    return "\n".join(
        [f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 900 225" {style}>', *parts, "</svg>\n"]
    )


def main() -> None:
    valuation = Valuation()
    scores = valuation.scores()
    ours, ladder = scores["credibility"], scores["mack"]
    _PLOT.parent.mkdir(exist_ok=True)
    _PLOT.write_text(_plot(scores), "utf-8")
    spreads = Parameters().table(_PREFIX + "spread")
    scores["lines left out"] = valuation.leaving_out_lines()
    for name, multiple in (("spreads halved", 0.5), ("spreads doubled", 2)):
        overrides = {f"{_PREFIX}spread.{effect}": multiple * value for effect, value in spreads.items()}
        scores[name] = valuation.score(valuation.credibility(overrides))
    print(f"{len(ours)} triangles as of {YEAR}", _table(scores, ladder), sep="\n\n", end="\n\n")
    print(
        "| Line | Triangles | Mean error | Chain ladder's | Total error, of chain ladder's |\n"
        + "|---" * 5
        + "|"
    )
    for line, rows in ours.groupby("line"):
        other = ladder.loc[rows.index]
        errors = f"{rows['relative'].mean():.4f} | {other['relative'].mean():.4f}"
        print(f"| {line} | {len(rows)} | {errors} | {rows['error'].sum() / other['error'].sum():.2f} |")
    for year, measure in ((YEAR - 3, "paid"), (YEAR, "booked")):
        more = Valuation(year, measure).scores()
        print(f"\n{len(more['mack'])} {measure} triangles as of {year}\n\n{_table(more, more['mack'])}")


if __name__ == "__main__":
    main()
