"""The actuary's decisions, and the sheet on which the next ones are marked."""

from itertools import groupby
from operator import attrgetter

from cauce.readers.judgements import MARKED_SHEETS
from cauce.reports.results import Row, grouped
from cauce.reports.workbook.book import Book, tab
from cauce.reports.workbook.sheet import Cell, Column, Live, Marked, Sheet, assessed, columns, totalled

_TRIANGLE = ("company", "line", "currency", "measure")
_STEP = (*_TRIANGLE, "development")


@tab(105)
def judgements_sheet(book: Book) -> Sheet:
    listed = [*columns(company="text", line="named", currency="text", decision="named"), _origin(book)]
    listed += columns(development="plain", value="any", choice="text", method="named", untouched="pesos")
    listed += [*totalled("pesos", "worth"), Column("after_decision", "pesos"), Column("expenses", "pesos")]
    listed += columns(
        author="text", reason="prose", valid_from="plain", valid_to="plain", file="text", row="plain"
    )
    sheet = Sheet("judgements", book.words, listed)
    for row in book.results.all("judgement_effects"):
        amounts = {"untouched": row.untouched, "worth": row.worth, "after_decision": row.unpaid}
        sheet.add(row, **{name: assessed(amount) for name, amount in amounts.items()})
    return sheet


@tab(115, detail=True)
def link_ratios_sheet(book: Book) -> Sheet:
    """Its name and its headings are those that `cauce.readers.judgements` reads back."""
    listed = [*columns(company="text", line="text", currency="text", measure="text"), _origin(book)]
    listed += columns(development="plain", before_step="pesos", after_step="pesos", link_ratio="factor")
    listed += columns(
        residual="cents", averaged="text", decision="text", value="any", method="text", author="text"
    )
    listed += columns(reason="prose", valid_from="plain", valid_to="plain")
    sheet = Sheet("link_ratios", book.words, listed)
    effects = book.results.all("judgement_effects")
    marked = grouped((row for row in effects if row.sheet in MARKED_SHEETS), *_STEP, "origin")
    for step, group in groupby(book.results.all("link_ratios"), attrgetter(*_STEP)):
        rows = list(group)
        for row in rows:
            formula = f"{sheet.here('after_step')}/{sheet.here('before_step')}"
            sheet.add(
                row,
                before_step=row.claims,
                after_step=row.next_claims,
                link_ratio=None if row.ratio is None else Live(formula, row.ratio),
                averaged=book.words.name("averaged", "yes" if row.used else "no"),
                **_marks(book, marked.get((*step, row.origin))),
            )
        sheet.add(
            **dict(zip(_STEP, step, strict=True)),
            link_ratio=Marked(assessed(rows[0].factor), "total"),
            averaged=Marked(book.words.name("averaged", "factor"), "total"),
            **_marks(book, marked.get((*step, None))),
        )
    for rest in marked.values():
        while rest:
            sheet.add(rest[0], **_marks(book, rest))
    return sheet


def _origin(book: Book) -> Column:
    return Column("origin", title=book.words("origin_period"))


def _marks(book: Book, marked: list[Row] | None) -> dict[str, Cell]:
    """Takes the first of those `marked` on an earlier workbook, so that this one can be saved in its place."""
    if not marked:
        return {"valid_from": book.results.revision.month}
    row = marked.pop(0)
    cells = {name: getattr(row, name) for name in ("value", "author", "reason", "valid_from", "valid_to")}
    cells |= {"decision": book.words.name("decision", row.decision), "method": row.choice}
    return {name: None if cell is None else Marked(cell, "input") for name, cell in cells.items()}
