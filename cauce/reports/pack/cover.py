"""The pack's first sheet, which says what it holds and what it cannot, and its last, for whoever signs."""

from cauce.reports.results import Results
from cauce.reports.words import vocabulary
from cauce.reports.workbook.sheet import Marked, Sheet, columns


def index(results: Results, tables: list[Sheet]) -> Sheet:
    words = results.words
    sheet = Sheet("pack", words, columns(contents="prose", found_in="prose"))
    sheet.notes.insert(0, f"{results.name(results.companies[0]).rstrip('.')}.")
    for table in tables:
        place = table.name if table.rows else Marked(words("pack_no_data"), "alert")
        sheet.add(contents=words.name("sheet_title", table.key), found_in=place)
    for key in vocabulary()["pack_evidence"]:
        sheet.add(contents=words.name("pack_evidence", key), found_in=key)
    for key in vocabulary()["pack_lacks"]:
        sheet.add(contents=words.name("pack_lacks", key), found_in=Marked(words("pack_not_given"), "alert"))
    return sheet


def stamp(results: Results, sheet: Sheet) -> Sheet:
    """A page that is printed alone still says whose it is, and that it is not the filing."""
    sheet.notes.insert(0, results.words("pack_stamp", name=results.name(results.companies[0])))
    return sheet


def signer(results: Results) -> Sheet:
    sheet = Sheet("signer", results.words, columns(concept="text", to_fill_in="prose"))
    for key in vocabulary()["signer"]:
        sheet.add(concept=results.words.name("signer", key), to_fill_in="_" * 55)
    return sheet
