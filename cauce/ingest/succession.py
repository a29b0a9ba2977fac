"""Which of a company's snapshots and batches of movements a month rests on. Two snapshots are never added."""

from collections.abc import Iterator
from datetime import date, timedelta
from functools import cache
from itertools import combinations
from typing import Any

from cauce.core.findings import Finding, Rule
from cauce.core.months import month_end
from cauce.ingest import rules
from cauce.ingest.deliveries import Delivered, Delivery
from cauce.ingest.overlap import Overlap, identical, overlap
from cauce.readers.cut_offs import CLOSING_DAYS

# One extract is taken for a later edition of another when it has this share of its rows. Movements are seldom
# undone, whereas policies are cancelled and bonds sold.
_MOST = 0.5
_NEARLY_ALL = 0.9


class _UnsettledError(Exception):
    """Two deliveries overlap, and nothing says how."""


class Succession:
    """Settles the fate of each delivery of one company in one dataset."""

    def __init__(self, delivered: Delivered, deliveries: list[Delivery]) -> None:
        self._delivered, self._all = delivered, deliveries
        self._habit, self._month = delivered.habit, delivered.month
        self._overlap = cache(lambda earlier, later: overlap(delivered, earlier, later))
        self._found: list[Finding] = []
        for one in deliveries:
            one.kind = self._stated_kind(one)

    def settle(self) -> list[Finding]:
        seen = self._seen()
        try:
            dated = sorted((one for one in seen if one.cut_off), key=_when)
            for one in reversed(dated):
                self._follow(one, [later for later in dated if _when(later) > _when(one)])
            for one, other in combinations(seen, 2):
                unordered = one.cut_off == other.cut_off or None in (one.cut_off, other.cut_off)
                if one.in_use and other.in_use and unordered:
                    self._beside(one, other)
        except _UnsettledError as unsettled:
            return self._refuse(seen, *unsettled.args)
        return [*self._found, *self._out_of_date([one for one in seen if one.in_use])]

    def _stated_kind(self, one: Delivery) -> str | None:
        if self._habit.kind == "snapshot" or one.setting == "snapshot":
            return "snapshot"
        if self._habit.kind == "ledger" or one.setting == "movements":
            return "movements"
        if one.as_of and not (one.stamp.since and one.stamp.says != "snapshot"):
            return "snapshot"
        return one.stamp.says or ("movements" if one.stamp.since else None)

    def _seen(self) -> list[Delivery]:
        """Those cut off by the month's end. Failing any, the first later movements say what was known by then."""
        later = [one for one in self._all if one.cut_off and one.cut_off > self._month]
        if len(later) == len(self._all):
            telling = [one.cut_off for one in later if one.kind == "movements" and one.first <= self._month]
            first = min(filter(None, telling), default=None)
            later = [one for one in later if one.cut_off != first or one.kind != "movements"]
        for one in later:
            one.settle("not_yet_known")
        return [one for one in self._all if one.in_use]

    def _follow(self, one: Delivery, later: list[Delivery]) -> None:
        """Look among later deliveries for what replaces this one: its own series first, and the nearest first."""
        strangers = []
        for successor in sorted(later, key=lambda other: other.series != one.series):
            if not any(piece.fate == "used" and not piece.until for piece in one.pieces):
                return
            if successor.series != one.series and not self._meet(one, successor):
                continue
            start = self._replaced_from(one, successor)
            if start is None:
                strangers.append(successor)
            elif start < date.max:
                self._replace(one, successor, start)
        if strangers and one.in_use and not one.replaced_by:
            self._left_behind(one, strangers)

    def _meet(self, one: Delivery, other: Delivery) -> bool:
        """A listing of other lines is another part of the business. A line that could not be read may be any."""
        lines = one.lines | other.lines
        return self._habit.kind == "snapshot" or None in lines or bool(one.lines & other.lines)

    def _replaced_from(self, one: Delivery, later: Delivery) -> date | None:
        """The day from which `later` replaces `one`'s rows: the first of all days, or the last if it only adds
        to them. None if it seems to be of other business."""
        same, since = one.series == later.series, later.stamp.since
        if later.setting == "movements" and not since:
            return date.max
        if same and (
            later.kind == "snapshot" or (since and since <= max(one.first, one.stamp.since or date.min))
        ):
            return date.min
        common: Overlap = self._overlap(one, later)
        if later.kind == "snapshot":
            return date.min if self._goes_on(common) else None
        if not common.shared:
            if common.early <= (_MOST if later.kind or since else 1 - _NEARLY_ALL) * later.rows:
                later.kind = "movements"
                return date.max
            if same and not since and not self._goes_on(common):
                raise _UnsettledError(one, later)  # a new extract, or a batch that is dated back
            return (since or date.min) if same else None
        if later.kind == "movements":
            if since and since <= (common.start or date.max):
                return since
            if later.first <= one.first and common.shared >= _NEARLY_ALL * one.rows:
                return date.min
            if common.start and common.shared >= _NEARLY_ALL * common.recent:
                return common.start
        if self._habit.kind == "listing" and self._goes_on(common):
            later.kind = "snapshot"
            return date.min
        if one.source.file.restored:  # it was saved over, so it is not meant to stand beside the new one
            return date.min
        raise _UnsettledError(one, later)

    def _goes_on(self, common: Overlap) -> bool:
        return common.kept >= _MOST * common.running

    def _replace(self, one: Delivery, later: Delivery, start: date) -> None:
        whole = one.series == later.series or self._habit.kind == "snapshot" or None in later.lines
        for piece in one.pieces:
            if piece.fate == "used" and (whole or piece.scope.get("line") in (None, *later.lines)):
                if start <= (piece.first or date.min):
                    piece.fate = "superseded"
                else:
                    piece.until = min(start, piece.until or date.max)
        one.replaced_by = later

    def _left_behind(self, one: Delivery, strangers: list[Delivery]) -> None:
        """Later extracts have little of it. It was split among them; or it is a part that is late or has ended."""
        common = [self._overlap(one, later) for later in strangers]
        if "movements" in (one.kind, strangers[0].kind):
            if not any(other is not one and other.cut_off == one.cut_off for other in self._all):
                raise _UnsettledError(one, strangers[0])
            return
        one.settle("superseded", strangers[0])
        nearest = sum(
            c.kept
            for c, later in zip(common, strangers, strict=True)
            if later.cut_off == strangers[0].cut_off
        )
        if nearest < _MOST * common[0].running and not one.source.file.restored:
            self._found += _by_line(rules.PART_NOT_DELIVERED, one, day=one.day, other=strangers[-1].name)

    def _beside(self, one: Delivery, other: Delivery) -> None:
        """Two of one date, or of no known order, are parts of a whole unless they overlap."""
        if {one.setting, other.setting} & {"part", "movements"} or not self._meet(one, other):
            return
        one, other = sorted(
            (one, other), key=lambda d: (not d.source.file.restored, bool(d.as_of), d.latest, d.rows)
        )
        common: Overlap = self._overlap(one, other)
        # A workbook's sheets may part two equal rows, two custodians hold the same bond, and a key guards itself.
        dataset = self._delivered.dataset
        strict = self._habit.kind != "snapshot" and one.source is not other.source
        strict = strict and (bool(dataset.full_key) or not dataset.key)
        few = common.shared < (1 if strict else _MOST * min(one.rows, other.rows))
        dated_over = bool(other.as_of) and not one.as_of
        if few and not (one.series == other.series and (dated_over or self._habit.kind == "snapshot")):
            return
        if one.source.file.restored != other.source.file.restored or dated_over:
            one.settle("superseded", other)
        elif identical(self._delivered, one, other):
            extra, kept = sorted((one, other), key=lambda d: (bool(d.cut_off), -len(d.name)))
            extra.settle("superseded", kept)
            self._found.append(rules.COPY.found(**_where(extra), other=kept.name))
        elif self._habit.kind == "ledger" and common.shared == one.rows and other.latest > one.latest:
            one.settle("superseded", other)
        else:
            raise _UnsettledError(one, other)

    def _refuse(self, seen: list[Delivery], one: Delivery, other: Delivery) -> list[Finding]:
        lines = {line for delivery in seen for line in delivery.lines}
        for delivery in seen:
            if delivery.in_use or delivery in (one, other):
                delivery.settle("refused")
                delivery.replaced_by = None
        return [
            rules.OVERLAP.found(
                **_where(one), line=line, one=one.name, other=other.name, path=other.source.file.path
            )
            for line in sorted(lines, key=str)
        ]

    def _out_of_date(self, used: list[Delivery]) -> Iterator[Finding]:
        for one in used if self._habit.monthly else ():
            if one.cut_off is None or one.cut_off >= self._month:
                continue
            if not (follower := self._follower(one, one.cut_off, used)):
                yield from _by_line(rules.OLD_DELIVERY, one, day=one.day, month=self._month)
                continue
            starts = follower.stamp.since or min(follower.first, _when(follower)).replace(day=1)
            if one.cut_off + timedelta(CLOSING_DAYS + 1) < starts and month_end(one.cut_off) < starts:
                yield from _by_line(
                    rules.MOVEMENTS_MISSING, one, day=one.day, other=follower.name, starts=starts
                )

    def _follower(self, one: Delivery, cut_off: date, used: list[Delivery]) -> Delivery | None:
        """The next batch. Where several come each month, as from branches, only one of its own series will do."""
        after = [
            other
            for other in used
            if self._habit.kind != "snapshot"
            and (other.cut_off or other.latest) > cut_off
            and (other.series == one.series or self._meet(one, other))
        ]
        own = sorted((other for other in after if other.series == one.series), key=_when)
        several = any(
            other is not part and other.cut_off == part.cut_off and self._meet(part, other)
            for part in (one, *own[:1])
            for other in self._all
        )
        return min(own if several else after, key=_when, default=None)


def unseen(deliveries: list[Delivery], month: date, in_use: set[str], *, valued: bool) -> Iterator[Finding]:
    """Name a company's deliveries of which the month sees nothing. If it has no other, and is `valued`, its
    results lack them. `in_use` are the files of which the month sees some other company."""
    seen = [d for d in deliveries if any(p.fate != "not_yet_known" and p.known for p in d.pieces)]
    named = {one.file for one in seen}
    for one in sorted(deliveries, key=_when):
        if one.file in named or one.source.file.restored:
            continue
        named.add(one.file)
        of_the_month = any(piece.known for piece in one.pieces)
        told: dict[str, Any] = {"day": one.day if of_the_month else one.first, "month": month}
        if of_the_month and valued and not seen and len(named) == 1:
            yield from _by_line(rules.ONLY_LATER, one, **told, path=one.source.file.path)
        elif seen or len(named) > 1 or one.file in in_use:
            yield rules.LATER_FILE.found(**_where(one), **told)
        else:
            yield rules.NOTHING_SEEN.found(**_where(one), **told)


def _when(one: Delivery) -> date:
    """One with no date may be the latest."""
    return one.cut_off or date.max


def _where(one: Delivery) -> dict[str, Any]:
    return {
        "dataset": one.source.dataset.name,
        "file": one.file,
        "location": one.sheet,
        "company": one.company,
    }


def _by_line(rule: Rule, one: Delivery, **fields: Any) -> Iterator[Finding]:
    """A finding for each line, so that one with no row left still gets a result."""
    live = {piece.scope.get("line") for piece in one.pieces if piece.fate == "used"} or one.lines
    for line in sorted(live, key=str):
        yield rule.found(**_where(one), line=line, **fields)
