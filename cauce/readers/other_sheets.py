"""The sheets that give no rows: a cover, whose notes hold for the others, and those hidden or unreadable."""

import re

from cauce.readers import messages
from cauce.readers.dates import read_date
from cauce.readers.headings import Header, find_header
from cauce.readers.job import Job, cell
from cauce.readers.numbers import looks_numeric
from cauce.readers.sheets import HEAD_ROWS, Sheet
from cauce.readers.titles import titles_above
from cauce.readers.words import currency_in, plain, spoken, unit_in

_HELP_SHEETS = ("help", "ayuda")
_TITLE_ROWS = 30
# A note on all the amounts, and not on some of them.
_OF_ALL = re.compile(
    r"(?:notas? )?(?:\d+ )?(?:tod[oa]s |all )?(?:l[oa]s |the )?"
    r"(?:(?:cifras|importes|montos|cantidades|valores|saldos|amounts|figures|unidad(?:es)?|units?|moneda"
    r"|currency|escala|monetari[oa]s?|de medida|del reporte|estan|se|are|expres\w+|present\w+|report\w+) )*"
    r"(?:en |in )?(?:miles|millones|thousands|millions|mdp|pesos|dolares|usd|dollars|udis|euros|moneda original)\b"
    r"|.*\b(?:cifras|amounts|figures) (?:expres\w+ )?(?:en|in)\b|.*\b(?:19|20)\d\d (?:en )?(?:miles|millones)\b"
)


def chosen(job: Job, sheets: list[Sheet]) -> list[Sheet]:
    """The sheets to look for tables in. The job is told what the covers say."""
    used = [
        sheet
        for sheet in sheets
        if plain(sheet.name or "") not in _HELP_SHEETS
        and any(cell != "" for row in sheet.rows for cell in row)
    ]
    visible = [sheet for sheet in used if not sheet.hidden]
    covers = [sheet for sheet in visible if len(used) > 1 and _is_cover(job, sheet)]
    for cover in covers:
        for note in titles_above(cover, len(cover.rows)):
            if unit_in(note) or currency_in(note) or "moneda origin" in spoken(note):
                (job.cover if _OF_ALL.match(spoken(note)) else job.asides).append(note)
    # A summary's unit may be the whole workbook's. The regulator's tables each state their own.
    for sheet in visible if len(visible) > 1 and job.dataset.name != "yearbooks" else []:
        titles = (list(filter(None, sheet.texts(row))) for row in range(min(len(sheet.rows), _TITLE_ROWS)))
        job.asides += [note for words in titles if len(words) < 3 and unit_in(note := " ".join(words))]
    if job.rule.sheets is not None and any(sheet.name for sheet in sheets):
        named = {plain(sheet.name or ""): sheet for sheet in sheets}
        for wanted in job.rule.sheets:
            if plain(wanted) not in named:
                have = ", ".join(sheet.name or "" for sheet in sheets)
                raise job.refuse(
                    None,
                    f"has no sheet '{wanted}', which cauce.toml asks for. It has: {have}.",
                    f"no tiene la hoja '{wanted}' que pide cauce.toml. Tiene: {have}.",
                )
        visible = [sheet for sheet in sheets if plain(sheet.name or "") in map(plain, job.rule.sheets)]
    else:
        for sheet in used:
            if sheet.hidden:
                header = find_header(job, sheet)
                holds_rows = header and _is_nearly_whole(header) and _figures(sheet, header.row + 1)
                rule = messages.SHEET_IN_DOUBT if holds_rows else messages.SHEET_PASSED_OVER
                job.report(rule, sheet.name, sheet=sheet.name, reason=messages.HIDDEN)
    job.sheets = [sheet for sheet in visible if not any(sheet is cover for cover in covers)]
    return visible


def _figures(sheet: Sheet, start: int = 0) -> int:
    """How many cells near the top hold a number, other than a year or a note's."""
    rows = range(start, min(len(sheet.rows), start + HEAD_ROWS))
    texts = (text for row in rows for text in sheet.texts(row))
    return sum(
        looks_numeric(text) and (start > 0 or not re.fullmatch(r"20\d\d|\d\d?\W?", text)) for text in texts
    )


def _is_cover(job: Job, sheet: Sheet) -> bool:
    """A summary with figures of its own is not: its unit need not be that of the detail."""
    if len(sheet.rows) > HEAD_ROWS or _figures(sheet) > 1:
        return False
    header = find_header(job, sheet)
    return header is None or (bool(header.missing) and len(header.columns) < 2)


def _is_nearly_whole(header: Header) -> bool:
    return not header.missing or len(header.columns) > max(2, len(header.missing))


def report_unread(job: Job, sheet: Sheet, header: Header | None, tables: list[Sheet]) -> None:
    if sheet.start or any(table.start and table.name == sheet.name for table in tables):
        first = next(row for row in range(sheet.start, len(sheet.rows)) if any(sheet.texts(row)))
        title = " ".join(filter(None, sheet.texts(first)))[:80]
        job.report(messages.TABLE_NOT_READ, cell(sheet.name, first + 1), title=title)
    elif header and header.missing and _is_nearly_whole(header):
        job.report(messages.SHEET_LOST, sheet.name, sheet=sheet.name, missing=", ".join(header.missing))
    elif any(_may_continue(job, read, sheet) for read in job.headers if not read.rule.add_up):
        job.report(messages.SHEET_IN_DOUBT, sheet.name, sheet=sheet.name, reason=messages.NO_TABLE)
    elif _is_cover(job, sheet):
        job.report(messages.SHEET_PASSED_OVER, sheet.name, sheet=sheet.name, reason=messages.NO_TABLE)
    else:
        job.report(messages.SHEET_NOT_READ, sheet.name, sheet=sheet.name, reason=messages.NO_TABLE)


def _may_continue(job: Job, read: Header, sheet: Sheet) -> bool:
    """Whether a sheet may be the rest of a table, with no headings or with others: a row of it is as wide,
    and has dates and numbers where the table needs them."""
    needed = {
        read.columns[one.name]: one.type
        for one in job.dataset.fields
        if one.required and one.type != "text" and one.name in read.columns
    }

    def fits(text: str, kind: str) -> bool:
        return any(read_date(text, kind == "month")[:2]) if kind in ("date", "month") else looks_numeric(text)

    return bool(needed) and any(
        0.6 * len(read.columns) < sum(map(bool, texts)) <= len(read.headings)
        and all(n < len(texts) and fits(texts[n], kind) for n, kind in needed.items())
        for texts in map(sheet.texts, range(min(len(sheet.rows), HEAD_ROWS)))
    )
