"""How the methods' forecasts of 1997 fared on the Schedule P outcomes.

`python -m benchmarks.accuracy` prints the tables of docs/accuracy.md and draws its plot.
"""

from functools import cached_property
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measure import Row, best_time
from benchmarks.schedule_p import MEYERS_LINES, YEAR, known_in, meyers_keys, squares
from benchmarks.scores import crps, ks_distance
from benchmarks.triangles import peer
from cauce.catalog.parameters import Parameters
from cauce.reserves.triangles import (
    Forecast,
    Triangles,
    benktander,
    bootstrap,
    bornhuetter_ferguson,
    cape_cod,
    credibility,
    joint,
    mack,
    munich,
)
from cauce.reserves.triangles.development import experience
from cauce.reserves.triangles.hierarchy import EFFECTS, Hierarchy
from cauce.reserves.triangles.ranges import market_tails
from cauce.reserves.triangles.stack import Flags, is_booked

_PLOT = Path(__file__).parent.parent / "docs" / "images" / "percentiles.svg"
_PREFIX = "triangles.credibility."
_LINES = sorted(MEYERS_LINES.values())
_COLOURS = {"mack": "#b3541e", "bootstrap": "#8a8a8a", "credibility": "#14608f", "joint": "#2e8540"}
_TRIED = {"weight": (0.5, 0.75, 1.0), "memory": (0.6, 0.8, 1.0), "spread.adequacy": (0.05, 0.1, 0.2)}


class Valuation:
    """The market at a year's end, and what it paid later within the development years seen by then."""

    def __init__(self, year: int = YEAR, measure: str = "paid") -> None:
        other = squares("booked" if measure == "paid" else "paid")
        cells = squares(measure).assign(measure=measure, companion=other["amount"])
        cells = cells[(cells["origin"] <= year) & (cells["development"] <= year - cells["origin"].min())]
        exposed = cells[cells["exposure"] > 0]
        self.triangles = Triangles.from_frame(exposed, ["company", "line", "measure"], year)
        keys = list(self.triangles.keys[["company", "line"]].itertuples(index=False, name=None))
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

    @cached_property
    def alone(self) -> Forecast:
        return self.credibility()

    def joint(self, overrides: dict[str, float] | None = None) -> Forecast:
        """With a horizon, as the outcomes have no tail."""
        years = self.triangles.claims.shape[2]
        return joint(self.triangles, self.in_pool, 1.0, years, Parameters(overrides=overrides), self.alone)

    def unfiltered(self) -> pd.DataFrame:
        """Each method's errors on all the triangles that Bornhuetter-Ferguson can value."""
        triangles, (claims, used_up) = self.triangles, experience(self.triangles)
        sums = pd.DataFrame({"claims": claims, "used_up": used_up})[self.in_pool & (used_up > 0)]
        sums = sums.groupby(self.lines[sums.index]).sum().loc[self.lines]
        ratios = (sums["claims"] / sums["used_up"]).to_numpy()
        found = {
            "chain_ladder": mack(triangles),
            "bornhuetter_ferguson": bornhuetter_ferguson(triangles, ratios),
            "benktander": benktander(triangles, ratios),
            "cape_cod": cape_cod(triangles),
            "munich": munich(triangles),
            "credibility": self.alone,
            "joint": self.joint(),
        }
        errors = pd.DataFrame({name: np.abs(one.unpaid - self.actual) for name, one in found.items()})
        errors = errors[errors["bornhuetter_ferguson"].notna()]
        relative = errors.div(triangles.exposure.sum(axis=1)[errors.index], axis=0)
        total = errors.sum() / errors["chain_ladder"].sum()
        return pd.DataFrame(
            {"n": errors.count(), "mean": relative.mean(), "median": relative.median(), "total": total}
        )

    def joint_leaving_out_lines(self) -> pd.DataFrame:
        """Each line scored with the constants, of those tried, that had the lowest CRPS in the other lines."""
        names = [f"triangles.joint.{name}" for name in _TRIED]
        tried = [
            self.score(self.joint(dict(zip(names, one, strict=True)))) for one in product(*_TRIED.values())
        ]
        frames: list[pd.DataFrame] = []
        for line in np.unique(self.lines):
            others = tried[0]["line"] != line
            frames.append(tried[int(np.argmin([one["crps"][others].mean() for one in tried]))][~others])
        return pd.concat(frames).sort_index()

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
            "credibility": self.alone,
        }
        if not is_booked(self.triangles).any():
            found |= {"joint": self.joint(), "munich": munich(self.triangles)}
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

    def row(
        work: str,
        figure: float,
        beside: str,
        other: float,
        most: float,
        form: str,
        method: str = "credibility",
    ) -> Row:
        ratio = figure / other
        shown = form.format(figure), beside, form.format(other), f"{ratio:.2f}×", f"at most {most:g}×"
        return Row(f"`{method}`: {work}", *shown, bool(ratio <= most))

    best_other = min(sharpness["mack"], sharpness["bootstrap"])
    both, booked = scores["joint"], Valuation(measure="booked")
    of_joint = [
        (
            "mean error over premium",
            both["relative"].mean(),
            "chain ladder",
            theirs["relative"].mean(),
            0.5,
            "{:.4f}",
        ),
        ("total absolute error", both["error"].sum(), "chain ladder", theirs["error"].sum(), 0.42, "{:,.0f}"),
        ("CRPS over premium", both["crps"].mean(), "`credibility`", sharpness["credibility"], 1, "{:.4f}"),
        ("distance on Meyers' 200", _distances(both)[0], "the 5% limit", 9.6, 1, "{:.1f}"),
        ("outcomes above the 99.5% point, of 448", _above(both), "the limit", 4, 1, "{:.0f}"),
    ]
    return [
        *(row(*one, method="joint") for one in of_joint),
        row(
            "distance on booked claims",
            _distances(booked.score(booked.alone))[0],
            "the 5% limit",
            9.6,
            1,
            "{:.1f}",
        ),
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
        parts.append(f'<text x="{270 + 120 * place}" y="212" fill="{colour}">{name}</text>')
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
    scores["joint, lines left out"] = valuation.joint_leaving_out_lines()
    for name, multiple in (("spreads halved", 0.5), ("spreads doubled", 2)):
        overrides = {f"{_PREFIX}spread.{effect}": multiple * value for effect, value in spreads.items()}
        scores[name] = valuation.score(valuation.credibility(overrides))
    print(f"{len(ours)} triangles as of {YEAR}", _table(scores, ladder), sep="\n\n", end="\n\n")
    for line, rows in ladder.groupby("line"):
        parts = {name: scores[name].loc[rows.index] for name in ("mack", "credibility", "joint")}
        means = [f"{one['relative'].mean():.4f}" for one in parts.values()]
        totals = [f"{one['error'].sum() / rows['error'].sum():.2f}" for one in parts.values()]
        print(f"| {line} | {len(rows)} | {' | '.join(means + totals[1:])} |")
    print(f"\nUnfiltered\n\n{valuation.unfiltered().round(4)}")
    for year, measure in ((YEAR - 2, "paid"), (YEAR - 3, "paid"), (YEAR, "booked"), (YEAR - 3, "booked")):
        more = Valuation(year, measure).scores()
        print(f"\n{len(more['mack'])} {measure} triangles as of {year}\n\n{_table(more, more['mack'])}")


if __name__ == "__main__":
    main()
