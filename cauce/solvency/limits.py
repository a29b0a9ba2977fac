"""What each holding counts for in the investment base, under the limits of CUSF 8.17.5."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

import pandas as pd

from cauce.capital.lacks import column_of
from cauce.catalog.parameters import Parameters
from cauce.core.figures import Figure, given, maximum
from cauce.core.gaps import Gap
from cauce.core.months import month_end
from cauce.core.text import company_name
from cauce.pensions.bonds import Bond

LIMITS = "CUSF 8.17.5"
CENT = 0.005
_NAMED = 6
_CLASSES = {"equity": "shares", "repo": "repos", "loan": "loans"}
_CLASSES |= {"private_equity": "private_equity", "property": "property"}
_CLASSES |= dict.fromkeys(("cash", "government", "bank", "corporate"), "debt")
# A repo's listed issuer is that of its collateral, which is federal paper unless `issuer_kind` says otherwise.
_ISSUERS = {"government": "federal", "repo": "federal", "bank": "bank", "cash": "bank"}
# By the exchange's type of security.
_STRUCTURED = {"CF", "FE", "FH", "1R", "97", "Q"}
_FUNDS = {"51", "52"}
_ABROAD = {"1A", "1E", "1I", "D2", "D7", "D8"}
_MARKET_MADE = {"BI", "M", "M0", "S", "S0", "D1"}
_MARKET_MADE_NAME = re.compile(r"(?i)(?:cetes?|bonos? m|udibonos?|ums)\b")
_FINANCIAL = "servicios financieros"
_IS_FINANCIAL = re.compile(r"52\b|(?:servicios |sector )?financ|banc|bank")


@dataclass
class Asset:
    """A row of `holdings` with its `pesos`. `counted` falls with each cut."""

    row: Any
    issuer_kind: str
    limit_class: str | None
    counted: float
    cut_by: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, row: Any) -> "Asset":
        code = _or(row.security_type, "")
        kind = "fund" if code in _FUNDS else _ISSUERS.get(row.asset_class, "other")
        structured = code in _STRUCTURED and row.asset_class != "repo"
        limit_class = "structured" if structured else _CLASSES.get(row.asset_class)
        return cls(row, _or(row.issuer_kind, kind), _or(row.limit_class, limit_class), _or(row.pesos, 0.0))

    @property
    def eligible(self) -> bool:
        return bool(_or(self.row.eligible, self.row.asset_class != "cash" or self.row.rate > 0))

    @property
    def may_earn_interest(self) -> bool:
        """Cash counts if it does, and its row does not say."""
        return bool(self.row.pesos > 0 and pd.isna(self.row.eligible) and pd.isna(self.row.rate))

    @property
    def issuer(self) -> str:
        return str(_or(self.row.issuer, self.row.holding))

    @property
    def has_sector(self) -> bool:
        return self.issuer_kind not in ("federal", "fund") and self.limit_class not in ("property", "loans")

    @property
    def sector(self) -> str | None:
        written: str | None = _or(self.row.economic_sector, None)
        if self.issuer_kind == "bank" or (written and _IS_FINANCIAL.match(company_name(written))):
            return _FINANCIAL
        return None if self.issuer_kind == "federal" else written

    @property
    def abroad(self) -> bool:
        return bool(_or(self.row.traded_abroad, _or(self.row.security_type, "") in _ABROAD))

    def short_term(self, month: date) -> bool:
        """CUSF 8.17.3. Which shares are highly traded, and which funds redeemable, only the user knows."""
        row = self.row
        undated = pd.isna(row.maturity)
        at_sight = row.asset_class in ("cash", "repo") or (row.asset_class == "bank" and undated)
        due = not undated and row.maturity.date() <= month_end(month, 12)
        made = _or(row.security_type, "") in _MARKET_MADE or _MARKET_MADE_NAME.match(row.holding)
        traded = row.asset_class == "government" and made and row.valuation != "held_to_maturity"
        return bool(_or(row.short_term, at_sight or due or traded))

    def coupons(self, month: date) -> float:
        """Those of the next year, on the part that counts. Without a yield, it is taken to stand at par."""
        row = self.row
        if pd.isna(row.maturity) or not row.coupon_rate > 0 or row.maturity.date() <= month:
            return 0.0
        bond = Bond((row.maturity.date() - month).days, row.coupon_rate, int(row.coupon_days))
        return self.counted * bond.coupons_within(365) / bond.price(_or(row.rate, row.coupon_rate))

    def cut(self, amount: float, rule: str) -> None:
        if amount > 0:
            self.counted -= amount
            self.cut_by.append(rule)


@dataclass(frozen=True)
class Limit:
    rule: str
    subject: str | None
    exposure: Figure
    bound: Figure
    breach: Figure
    holdings: str


def gain_of(row: Any) -> float:
    """In pesos; NaN without a cost. Some custodians print the cost of one title."""
    cost, value = row.acquisition_cost, row.value
    if cost > 0 and row.quantity > 1 and cost * math.sqrt(row.quantity) < value:
        cost *= row.quantity
    return float(row.pesos * (1 - abs(cost) / value)) if value else 0.0


def counted(assets: Iterable[Asset]) -> float:
    return math.fsum(asset.counted for asset in assets)


def largest(assets: Iterable[Asset]) -> str:
    ordered = sorted(assets, key=lambda asset: (-asset.counted, asset.row.holding))
    names = list(dict.fromkeys(asset.row.holding for asset in ordered))
    return ", ".join(names[:_NAMED]) + (f" (+{len(names) - _NAMED})" if names[_NAMED:] else "")


def apply_limits(
    assets: Sequence[Asset], net_base: Figure, parameters: Parameters
) -> tuple[list[Limit], list[Gap]]:
    """Cut pro rata what still counts, so that no peso is removed twice. The gaps are the blank columns that
    could change what is left."""
    limits: list[Limit] = []

    def bound(name: str) -> Figure:
        return parameters.figure(f"investment_base.{name}") * maximum(net_base, 0)

    def apply(rule: str, subject: str | None, members: Sequence[Asset], share: str = "") -> None:
        if not (held := counted(members)):
            return
        names, label = largest(members), f"{rule}: {subject}" if subject else rule
        exposure, most = given("exposure", held, "holdings", names), bound(share or f"limit.{rule}")
        breach = maximum(exposure - most, 0).named(f"excess ({label})", LIMITS)
        limits.append(Limit(rule, subject, exposure, most, breach, names))
        for asset in members if breach.value > CENT else ():
            asset.cut(asset.counted * breach.value / held, rule)

    private = [asset for asset in assets if asset.issuer_kind != "federal" and asset.counted]
    gaps = _blank("limit_class", [one for one in assets if one.counted and one.limit_class is None])
    for name, members in _by(private, lambda asset: asset.issuer):
        # A bank's shares are under its limit as a bank, with its paper.
        kind = max(sorted({one.issuer_kind for one in members}), key=lambda k: bound(f"issuer.{k}").value)
        apply("issuer", name, members, f"issuer.{kind}")
    for kind in ("bank", "other"):
        alike = [a for a in private if a.issuer_kind == kind and a.limit_class not in ("property", "loans")]
        gaps += _could_breach("issuer", alike, lambda a: _or(a.row.issuer, None), bound(f"issuer.{kind}"))
    for name, members in _by(private, lambda asset: _or(asset.row.issuer_group, None)):
        if len(_by(members, lambda asset: asset.issuer)) > 1:
            apply("group", name, members)
    apply("related", None, [asset for asset in private if _or(asset.row.related_party, False)])
    for name, members in _by(private, lambda asset: asset.sector):
        apply("sector", name, members)
    # Banks aside, a financial issuer is taken to be marked as one.
    others = [asset for asset in private if asset.has_sector and asset.issuer_kind != "bank"]
    gaps += _could_breach("economic_sector", others, lambda asset: asset.sector, bound("limit.sector"))
    for name in ("shares", "repos", "private_equity", "structured", "property", "loans"):
        apply(name, None, [asset for asset in assets if asset.limit_class == name])
    apply("abroad", None, [asset for asset in assets if asset.abroad])
    return limits, gaps


def _by(assets: Iterable[Asset], name: Callable[[Asset], str | None]) -> list[tuple[str, list[Asset]]]:
    """Those that have the name, together however they spell it."""
    groups = defaultdict(list)
    for asset in assets:
        if written := name(asset):
            groups[company_name(written)].append(asset)
    return [(min(str(name(one)) for one in groups[key]), groups[key]) for key in sorted(groups)]


def _could_breach(
    column: str, assets: Sequence[Asset], name: Callable[[Asset], str | None], bound: Figure
) -> list[Gap]:
    """A blank matters if all the blank ones, put with the largest that is named, would be over the limit."""
    blank = [asset for asset in assets if not name(asset)]
    most = max((counted(members) for _, members in _by(assets, name)), default=0.0)
    return _blank(column, blank) if counted(blank) + most > bound.value + CENT else []


def _blank(column: str, assets: Sequence[Asset]) -> list[Gap]:
    return [column_of(column, "holdings", [asset.row.holding for asset in assets])] if assets else []


def _or(value: Any, otherwise: Any) -> Any:
    return otherwise if pd.isna(value) else value
