"""Which edition of each triangle, curve, table or reported amount a month rests on."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date

from cauce.ingest.deliveries import Delivered, Delivery, Piece

_Dated = tuple[Delivery, Piece]


def settle_editions(delivered: Delivered, deliveries: list[Delivery]) -> None:
    """The latest one by the month's end. An `as_of` is a snapshot's, and holds strictly. The date of a title or
    a name is often that of the download, so rows that were known by the month serve until an earlier file comes.
    Rows of no known order that disagree are left to the check of keys."""
    month = delivered.month
    pieces = [(one, piece) for one in deliveries for piece in one.pieces if piece.known]
    for group in _grouped(pieces, delivered.dataset.snapshot_by):
        latest = max((one.as_of for one, _ in group if one.as_of and one.as_of <= month), default=None)
        for one, piece in group:
            if one.as_of != latest:
                piece.fate = "not_yet_known" if one.as_of and one.as_of > month else "superseded"
    if not set(delivered.habit.by) <= set(delivered.scope):
        return
    for group in _grouped((pair for pair in pieces if pair[1].fate == "used"), delivered.habit.by):
        if len(group) > 1:
            _choose(group, month)


def _choose(group: list[_Dated], month: date) -> None:
    def rank(one: Delivery) -> tuple[bool, int, bool]:
        if one.cut_off is None:
            return True, -1, False
        seen = one.cut_off <= month
        return seen, one.cut_off.toordinal() * (1 if seen else -1), not one.source.file.restored

    best = max((one for one, _ in group), key=rank)
    current = next((one for one, _ in group if not one.cut_off and not one.source.file.restored), None)
    for one, piece in group:
        if one.source.file.restored and current:
            piece.fate, one.replaced_by = "superseded", current
        elif one.cut_off and one.cut_off > month and rank(one) < rank(best):
            piece.fate = "not_yet_known"
        elif (one.cut_off or one.source.file.restored) and rank(one) < rank(best):
            piece.fate, one.replaced_by = "superseded", best
    # Files that were saved over one another, month after month.
    kept = [(one, piece) for one, piece in group if piece.fate == "used" and one.source.file.restored]
    for one, piece in sorted(kept, key=lambda pair: pair[0].latest)[:-1]:
        if one.source is not (newest := max(kept, key=lambda pair: pair[0].latest)[0]).source:
            piece.fate, one.replaced_by = "superseded", newest


def _grouped(pieces: Iterable[_Dated], by: tuple[str, ...]) -> Iterable[list[_Dated]]:
    groups = defaultdict(list)
    for one, piece in pieces:
        groups[tuple(one.company if name == "company" else piece.scope.get(name) for name in by)].append(
            (one, piece)
        )
    return groups.values()
