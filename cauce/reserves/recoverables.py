"""What reinsurers owe, after their expected default (importes recuperables de reaseguro)."""

from collections import defaultdict
from typing import Any

import pandas as pd

from cauce.catalog.lines import family_of, lineage
from cauce.catalog.parameters import Parameters
from cauce.core.figures import Amount, Figure, as_figure, given, total
from cauce.valuation.financials import source_of

RATINGS = ("AAA", "AA", "A", "BBB", "BB", "B", "CCC", "unrated")


def global_grade(rating: object, scale: object, parameters: Parameters) -> str | None:
    """The letter on the global scale. A national one ranks issuers within Mexico, so it stands lower there.

    >>> global_grade("AAA", "national", Parameters()), global_grade("AAA", "global", Parameters())
    ('BBB', 'AAA')
    """
    if not isinstance(rating, str):
        return None
    if rating == "unrated" or not isinstance(scale, str) or scale != "national":
        return rating
    steps = max(0, round(parameters[f"credit.national_scale_steps.{rating}"]))
    return RATINGS[min(RATINGS.index(rating) + steps, RATINGS.index("CCC"))]


def grade_of(row: Any, parameters: Parameters) -> str | None:
    """The global grade of a holding or a reinsurer."""
    return global_grade(row.rating, getattr(row, "rating_scale", None), parameters)


def default_probability(rating: object, parameters: Parameters) -> Figure:
    """The one-year probability of a letter grade. A blank rating is `unrated`."""
    return parameters.figure(f"credit.default_probability.{rating if isinstance(rating, str) else 'unrated'}")


def recoverable(ceded: Amount, probability: Amount) -> Figure:
    """`ceded` is the reinsurers' share of the best estimate, without expenses.

    >>> recoverable(200.0, 0.25).value
    150.0
    """
    expected = as_figure("ceded", ceded) * (1 - as_figure("default_probability", probability))
    return expected.named("recoverable")


class Reinsurers:
    """The `reinsurance` dataset. A line takes its own rows and its parts', else its nearest whole's, else those
    that name no line. `owed` are rows of `recoverables`."""

    def __init__(self, rows: pd.DataFrame, parameters: Parameters, owed: pd.DataFrame | None = None) -> None:
        self._parameters = parameters
        self._owed: dict[tuple[str, ...], dict[str, list[Any]]] = defaultdict(lambda: defaultdict(list))
        cessions: Any = () if owed is None else owed[owed["ceded"] > 0].itertuples()
        for one in cessions:
            self._owed[one.company, one.line, one.currency, one.reserve][one.reinsurer].append(one)
        self._rows: dict[tuple[str, str | None], list[Any]] = defaultdict(list)
        records: Any = rows[rows["ceded_premium"] > 0].itertuples()
        for row in records:
            self._rows[row.company, row.line if isinstance(row.line, str) else None].append(row)

    def panel(self, company: str, line: str) -> list[tuple[str, Figure, Figure]]:
        """Each reinsurer of the line, with its ceded premium and default probability; none if unknown."""
        rows = [row for part in family_of(line) for row in self._rows.get((company, part), ())]
        for whole in (*lineage(line)[1:], None):
            rows = rows or self._rows.get((company, whole), [])
        return [
            (
                row.reinsurer,
                given(f"ceded_premium ({row.reinsurer})", row.ceded_premium, source_of(row)),
                default_probability(grade_of(row, self._parameters), self._parameters)
                if pd.isna(row.default_probability)
                else given(f"default_probability ({row.reinsurer})", row.default_probability, source_of(row)),
            )
            for row in rows
        ]

    def owing(self, reserve: Any) -> list[tuple[str, Figure, Figure]]:
        """The panel of a booked reserve's row. If treaties cede it, each reinsurer weighs what it owes."""
        owed = self._owed.get((reserve.company, reserve.line, reserve.currency, reserve.reserve), {})
        return [
            (
                name,
                given(f"ceded ({name})", sum(one.ceded for one in rows), "recoverables"),
                given(f"default_probability ({name})", rows[0].default_probability, "recoverables"),
            )
            for name, rows in owed.items()
        ] or self.panel(reserve.company, reserve.line)

    def default_probability(self, company: str, line: str) -> Figure:
        """The panel's average, weighted by ceded premium. An unknown panel counts as unrated."""
        panel = self.panel(company, line)
        if not panel:
            return default_probability(None, self._parameters).noted("no reinsurer is listed for the line")
        expected = total(premium * probability for _, premium, probability in panel)
        return (expected / total(premium for _, premium, _ in panel)).named("default_probability")

    def recoverable(self, company: str, line: str, ceded: Amount) -> Figure:
        return recoverable(ceded, self.default_probability(company, line))
