"""Which factors serve each company: its own, the market's, supplied ones or a proxy's; and their blend."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from cauce.catalog.lines import BOND_LINES, KNOWN_LINES, family_of, lineage, misspelt, overlap, topmost
from cauce.catalog.parameters import Parameters
from cauce.catalog.settings import Settings
from cauce.core.figures import Figure, absent, given
from cauce.core.findings import Finding, Phrase
from cauce.market import levels, rules
from cauce.market.blending import Credibility, Weighed, unweighed
from cauce.market.credibility import blend, blended_percentile
from cauce.market.eligibility import Member, by_market, pools_of
from cauce.market.histories import KINDS, Business, History
from cauce.market.pool import Pool
from cauce.market.statutory import Factors, PooledLine, Simulator, unassessed
from cauce.market.yearbook import Yearbook

_BASES = {"premium": Phrase("premium", "prima"), "bonded_amount": Phrase("bonded amount", "monto afianzado")}


@dataclass(frozen=True)
class Reference:
    """What the market offers a line. A `borrowed` pool is a proxy's: it serves the blend, but gives no
    company a statutory factor of its own. `line` is the one whose factors these are."""

    market: Factors
    pooled: PooledLine | None = None
    borrowed: bool = False
    line: str | None = None
    alone: Business | None = None
    """The pool's only member, if it has no other."""


@dataclass(frozen=True)
class Assessment:
    """A row of `loss_factors`. `history` is the company's line whose matrix served it. A line that takes
    its parts' factors has their shares in `mix`, and is `in_doubt` if those are a guess."""

    business: Business
    figures: dict[str, Figure]
    columns: dict[str, Any]
    history: Business | None = None
    mix: dict[str, Figure] = field(default_factory=dict)
    in_doubt: bool = False


@dataclass
class Market:
    """`supplied` holds the rows of `market_factors` in force. `written` gives a company's premium in a line."""

    histories: dict[Business, History]
    members: dict[Business, Member]
    supplied: dict[Business, Any]
    yearbook: Yearbook
    settings: Settings
    parameters: Parameters
    simulator: Simulator | None
    findings: list[Finding] = field(default_factory=list)
    written: Callable[[Business], Figure] = lambda business: absent("written_premium")

    def __post_init__(self) -> None:
        self._markets = by_market(self.histories)
        self._pooled: dict[tuple[str, str], Reference | None] = {}

    def assess(self, businesses: Iterable[Business]) -> Iterator[Assessment]:
        """For these, for every company with a valued matrix or supplied factors, and for their markets."""
        wanted = {*businesses, *self.supplied, *(b for b, member in self.members.items() if member.valued)}
        companies: dict[tuple[str, str], list[Business]] = {(b.line, b.basis): [] for b in wanted}
        for business in sorted(b for b in wanted if b.company):
            companies[business.line, business.basis].append(business)
        for (line, basis), group in sorted(companies.items()):
            for result in self._line(line, basis, group):
                yield self._settled(result) if result.business.company else result

    def _settled(self, result: Assessment) -> Assessment:
        """Says whose factors serve a company. Where no level from its own up has any, its parts' do."""
        business, lender = result.business, result.columns["factors_of"]
        where: dict[str, Any] = {"company": business.company, "line": business.line}
        if result.columns["source"] is not None:
            if lender != business.line and overlap(lender, business.line):
                self.findings.append(levels.FROM_WHOLE.found(**where, lender=lender))
            return result
        if mixed := self._from_parts(business):
            return mixed
        if business.line not in KNOWN_LINES:
            self.findings.append(rules.UNKNOWN_LINE.found(**where, nearest=misspelt(business.line) or "..."))
            return result
        needed = int(self.parameters["market.sufficient_origins"])
        self.findings.append(rules.NOT_ASSESSED.found(**where, basis=_BASES[business.basis], needed=needed))
        return result

    def _from_parts(self, business: Business) -> Assessment | None:
        said, found = len(self.findings), {}
        for part in (business._replace(line=line) for line in family_of(business.line)[1:]):
            *_, result = self._line(part.line, part.basis, [part])
            if result.columns["factors_of"] == part.line:
                found[part.line] = result
        del self.findings[said:]  # a part that the company has is assessed in its own turn
        if not (parts := {line: found[line] for line in topmost(found)}):
            return None
        written = {line: self.written(one.business) for line, one in parts.items()}
        exposures = {
            line: given(f"exposure ({line})", self.histories[one.history].rrc.typical_exposure, "triangles")
            for line, one in parts.items()
            if one.history
        }
        means = {line: one.figures["mean"].value for line, one in parts.items()}
        mix, finding = levels.shares(business, means, written, exposures, self.written(business))
        self.findings.append(finding)
        main = parts[max(mix, key=lambda line: mix[line].value)]
        figures = levels.mixed({line: parts[line].figures for line in mix}, mix)
        shared = ("source", "default_method", "pool_line", "credibility")
        columns = {name: main.columns[name] for name in shared} | {
            "factors_of": ", ".join(mix),
            "in_pool": False,
        }
        in_doubt = finding.doubt and not any(waiver.covers(finding) for waiver in self.settings.waivers)
        return Assessment(business, figures, columns, main.history, mix, in_doubt)

    def _line(self, line: str, basis: str, businesses: list[Business]) -> Iterator[Assessment]:
        settings, reference = self.settings.market, self._reference(line, basis)
        used = {b: key for b in businesses if (key := self._history_of(b, reference))}
        pooled = reference.pooled or self._stopgap(line, used.values())
        own = pooled.factors({key: [self.histories[key]] for key in used.values()}) if pooled else {}
        credibility = self._credibility(line, basis, pooled) if pooled and "rrc" in pooled.pools else None
        collective = reference.market.figures["mean"].named("collective", note="the market's mean")
        if credibility and reference.market.source == "market" and credibility.collective.assessed:
            collective = credibility.collective
        shared = {
            "default_method": "blended" if line == "caucion" or settings.proxy(line) else "statutory",
            "pool_line": reference.pooled.line if reference.pooled else None,
            "credibility": settings.model(line),
            "collective": collective.value,
        }
        market = shared | reference.market.details | {"source": reference.market.source}
        market["factors_of"] = reference.line
        if credibility:
            structure = credibility.structure
            market |= {"within_variance": structure.within, "between_variance": structure.between}
        yield Assessment(Business(None, line, basis), reference.market.figures, market)
        for business in businesses:
            key = used.get(business)
            weighed = unweighed(
                "the company has no usable history" if key is None else "the line has no pool"
            )
            if key and credibility and reference.market.source and "rrc" in self.histories[key].matrices:
                weighed = self._weighed(business, key, credibility, reference)
            mine = own.get(key) if key else None
            statutory = self._statutory(business, key, reference, mine)
            if business == reference.alone and statutory.source == "own":
                where: dict[str, Any] = {"company": business.company, "line": line}
                self.findings.append(
                    rules.LONE_POOL.found(dataset="triangles", file=self.histories[business].file, **where)
                )
            if statutory.source == "supplied" and self._assigned(business, reference):
                weighed, blended = unweighed("the company's factors are supplied"), _unblended(statutory)
            else:
                blended = _blended(weighed, collective, mine, reference.market)
            self._warn(business, statutory, weighed, blended)
            member = self.members.get(business)
            columns = shared | statutory.details | {"source": statutory.source, "z": weighed.z.value}
            columns |= {"experience": weighed.experience.value, "in_pool": bool(member and member.in_pool)}
            assigned = self._assigned(business, reference)
            own_line = key.line if key and statutory.source == "own" else reference.line
            columns["factors_of"] = assigned.line if assigned else own_line
            yield Assessment(business, statutory.figures | blended, columns, key)

    def _reference(self, line: str, basis: str, asked: tuple[str, ...] = ()) -> Reference:
        """The line's own pool; else its proxy's; else the nearest whole's. Supplied factors prevail."""
        reference, proxy = self._own_pool(line, basis), self.settings.market.own_proxy(line)
        row = self.supplied.get(Business(None, line, basis))
        for lender in (proxy, *lineage(line)[1:2]):
            if (reference and not _lacks_a_kind(reference)) or not lender or lender in (line, *asked):
                continue
            lent = self._reference(lender, basis, (*asked, line))
            why = f"{line} has no pool and borrows from {lender}"
            if reference:
                reference = replace(reference, market=reference.market.or_else(lent.market))
            elif lent.market.source:
                market = lent.market.lent("proxy" if lender == proxy else lent.market.source, why)
                # An insurance line's supplied factors are nearer than any that its whole's pool would give.
                borrowed = lent.borrowed or lender == proxy or (bool(row) and line not in BOND_LINES)
                reference = Reference(market, lent.pooled, borrowed, lent.line, lent.alone)
            elif lender == proxy:
                reference = self._converted(lender, basis, why, (*asked, line))
        reference = reference or Reference(unassessed(line))
        return replace(reference, market=reference.market.replaced_by(row), line=line) if row else reference

    def _converted(self, proxy: str, basis: str, why: str, asked: tuple[str, ...]) -> Reference | None:
        """A proxy on the other basis serves through its yearbook's premium over bonded amount."""
        years = int(self.parameters["market.expense_years"])
        rate = self.yearbook.average(proxy, "written_premium", "bonded_amount", years).named("premium_rate")
        if not rate.value > 0:
            return None
        other, scale = ("bonded_amount", 1 / rate) if basis == "premium" else ("premium", rate)
        market = self._reference(proxy, other, asked).market
        return Reference(market.lent("proxy", why, scale), None, True, proxy) if market.source else None

    def _own_pool(self, line: str, basis: str) -> Reference | None:
        if (line, basis) not in self._pooled:
            market, self._pooled[line, basis] = self._markets.get((line, basis), {}), None
            if pools := pools_of(market, self.members):
                pooled = PooledLine(line, pools, self.parameters, self.settings.seed, self.simulator)
                whole = Business(None, line, basis)
                eligible = [business for business in market if self.members[business].in_pool]
                factors = pooled.factors({whole: [market[business] for business in eligible]})[whole]
                alone = eligible[0] if len(eligible) == 1 else None
                self._pooled[line, basis] = Reference(factors, pooled, line=line, alone=alone)
        return self._pooled[line, basis]

    def _stopgap(self, line: str, keys: Iterable[Business]) -> PooledLine | None:
        """A fixed credibility needs no pool to weigh experience, so the line's short matrices develop it."""
        short = [self.histories[key] for key in keys]
        if not short or self.settings.market.model(line) != "fixed":
            return None
        of_kind = {kind: [one.matrices[kind] for one in short if kind in one.matrices] for kind in KINDS}
        pools = {kind: Pool.of(matrices) for kind, matrices in of_kind.items() if matrices}
        return PooledLine(line, pools, self.parameters, self.settings.seed, self.simulator)

    def _credibility(self, line: str, basis: str, pooled: PooledLine) -> Credibility:
        z, market = self.settings.market.of(line).z, self._markets.get((pooled.line, basis), {})
        fixed = (
            self.parameters.figure("market.fixed_credibility")
            if z is None
            else given("fixed", z, "cauce.toml")
        )
        eligible = [
            h
            for b, h in market.items()
            if self.members[b].in_pool and not self.members[b].doubtful_unit and "rrc" in h.matrices
        ]
        return Credibility(self.settings.market.model(line), fixed, pooled.pools["rrc"], eligible)

    def _stand_ins(self, business: Business, reference: Reference) -> list[Business]:
        """A part that leans on a whole also takes what the company has there, and on the way up."""
        above = lineage(business.line)
        served = reference.pooled.line if reference.pooled and not reference.borrowed else reference.line
        if business.line in BOND_LINES and not reference.pooled and not reference.borrowed:
            served = None
        reach = len(above) if served is None else above.index(served) + 1 if served in above else 1
        return [business._replace(line=line) for line in above[:reach]]

    def _history_of(self, business: Business, reference: Reference) -> Business | None:
        usable = (
            b for b in self._stand_ins(business, reference) if b in self.members and self.members[b].valued
        )
        return next((b for b in usable if self.histories[b].matrices), None)

    def _assigned(self, business: Business, reference: Reference) -> Any:
        return next(
            (self.supplied[b] for b in self._stand_ins(business, reference) if b in self.supplied), None
        )

    def _statutory(
        self, business: Business, key: Business | None, reference: Reference, own: Factors | None
    ) -> Factors:
        if own is None or reference.pooled is None or reference.borrowed:
            why = "its line has no pool of its own" if own else "the company has no usable history"
            own = reference.market.lent(reference.market.source, why)
        elif reference.alone == key and reference.market.source == "supplied":
            # The statutory method completes a matrix from the market, and a company is no market to itself.
            own = reference.market.lent("supplied", "its line's pool has no other company")
        own = own.or_else(reference.market)
        row = self._assigned(business, reference)
        return own.replaced_by(row) if row else own

    def _weighed(
        self, business: Business, key: Business, credibility: Credibility, reference: Reference
    ) -> Weighed:
        where: dict[str, Any] = {"dataset": "triangles", "company": business.company, "line": business.line}
        if credibility.lacks_counts(self.histories[key]):
            self.findings.append(rules.NO_COUNTS.found(**where))
        if reference.pooled is None:
            self.findings.append(rules.OWN_PATTERN.found(**where))
        return credibility.weigh(self.histories[key], self.members[key].doubtful_unit)

    def _warn(
        self, business: Business, statutory: Factors, weighed: Weighed, blended: dict[str, Figure]
    ) -> None:
        where: dict[str, Any] = {"company": business.company, "line": business.line}
        for kind, prefix in (("RRC", ""), ("SONR", "sonr_")) if statutory.source != "supplied" else ():
            mean, p995 = (statutory.figures[prefix + name].value for name in ("mean", "p995"))
            # A line that settles within the year rightly has a SONR index of 0.
            if mean < 0 or (kind == "RRC" and mean == 0) or mean - p995 > 1e-3 * mean:
                self.findings.append(rules.ODD_FACTOR.found(**where, kind=kind, mean=mean, p995=p995))
        experience, mean = weighed.experience.value, blended["blended_mean"].value
        if experience > (times := self.parameters["market.heavy_experience"]) * max(mean, 0):
            self.findings.append(
                rules.HEAVY_EXPERIENCE.found(**where, experience=experience, blended=mean, times=times)
            )


def _lacks_a_kind(reference: Reference) -> bool:
    """Whether all the matrices in its pool are marked for the same reserve."""
    return reference.pooled is not None and len(reference.pooled.pools) < len(KINDS)


def _blended(weighed: Weighed, collective: Figure, own: Factors | None, market: Factors) -> dict[str, Figure]:
    spread = market.lent(market.source, "the market's factor").spread.named("market_spread")
    if own is None or not weighed.experience.assessed:
        mean = collective.named("blended_mean", note=f"z = 0: {weighed.z.note}")
        return {"blended_mean": mean, "blended_p995": (mean + spread).named("blended_p995")}
    mean = blend(weighed.z, weighed.experience, collective)
    p995 = blended_percentile(mean, weighed.z, own.spread.named("own_spread"), spread)
    return {"blended_mean": mean, "blended_p995": p995}


def _unblended(supplied: Factors) -> dict[str, Figure]:
    why = "factors assigned to a company serve both methods"
    return {f"blended_{n}": supplied.figures[n].named(f"blended_{n}", note=why) for n in ("mean", "p995")}
