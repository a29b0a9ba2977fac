"""Factors that a line takes from another level of the hierarchy."""

import math
from collections.abc import Mapping
from typing import Any

from cauce.catalog.lines import make_up
from cauce.core.figures import Figure, given, total
from cauce.core.findings import Finding, doubt, info
from cauce.market.histories import Business

FROM_WHOLE = info(
    "factors_borrowed",
    "{line} has no factors of its own, and takes those of {lender}, of which it is a part.",
    "{line} no tiene factores propios, y toma los de {lender}, del que forma parte.",
)
FROM_PARTS = info(
    "factors_borrowed",
    "{line} has no factors of its own, and takes the average of those of {parts}, by the company's volumes.",
    "{line} no tiene factores propios, y toma el promedio de los de {parts}, según los volúmenes de la "
    "compañía.",
)
MIX_UNKNOWN = doubt(
    "mix_of_lines_unknown",
    "{line} has no factors of its own, and takes those of {parts}, but nothing says how much of it that is. "
    "Give its written premium by part in financials, or its own factors, or set `proxy` under "
    "[market.lines.{line}] in cauce.toml.",
    "{line} no tiene factores propios, y toma los de {parts}, pero nada dice cuánto de ese ramo es. Dé en "
    "inputs/financials/ la prima emitida de cada parte, o dé sus propios factores, o fije `proxy` en "
    "[market.lines.{line}] de cauce.toml.",
)


def shares(
    business: Business,
    means: Mapping[str, float],
    written: Mapping[str, Figure],
    exposures: Mapping[str, Figure],
    whole: Figure,
) -> tuple[dict[str, Figure], Finding]:
    """Each part's share of a line: by written premium, else by its triangle's exposure. Without either, the
    part with the highest of the `means` serves for all. `whole` is the line's written premium."""
    weights = {part: premium for part, premium in written.items() if premium.value > 0}
    sure = math.isclose(total(weights.values()).value, whole.value, rel_tol=1e-4)
    if business.basis != "premium" or not (weights and sure):
        weights = {part: exposure for part, exposure in exposures.items() if exposure.value > 0}
        sure = make_up(weights, business.line)
    highest = max(means, key=lambda part: means[part])
    weights = weights or {highest: given("weight", 1, note="the part with the highest mean")}
    mix = {part: (one / total(weights.values())).named(f"share ({part})") for part, one in weights.items()}
    where: dict[str, Any] = {"company": business.company, "line": business.line}
    return mix, (FROM_PARTS if sure else MIX_UNKNOWN).found(**where, parts=", ".join(mix))


def mixed(parts: Mapping[str, Mapping[str, Figure]], mix: Mapping[str, Figure]) -> dict[str, Figure]:
    """Percentiles are averaged too, which takes no credit for diversification among the parts."""
    return {
        name: total(mix[line] * own[name].named(f"{name} ({line})") for line, own in parts.items()).named(
            name
        )
        for name in next(iter(parts.values()))
    }
