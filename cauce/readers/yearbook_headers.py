"""What a yearbook's titles and name add to its header."""

import re
from dataclasses import replace
from pathlib import PurePosixPath

from cauce.catalog.lines import statistical_line, within
from cauce.readers import crosstabs, detailed_bases, sections, yearbooks
from cauce.readers.headings import Header
from cauce.readers.job import Job
from cauce.readers.lines import line_in, line_named
from cauce.readers.shapes import Shape
from cauce.readers.words import plain, spoken, year_in

_NOT_THE_LINE = re.compile(
    r"\b(?:\d+|bases?|datos|detalle|detallad[ao]s?|emision|siniestros|suma asegurada|cnsf|sesa|copia)\b"
)


def completed(job: Job, header: Header) -> Header:
    header = detailed_bases.as_detail(job, header)
    stem = PurePosixPath(job.name).stem if header.layout else ""
    if header.columns:
        header = _with_line(header, line_named(_NOT_THE_LINE.sub(" ", spoken(stem))))
        header = header.giving(
            year=year_in(" ".join([*header.titles, header.sheet.name or ""])) or year_in(stem)
        )
    if header.columns and _is_title(header):
        header = replace(header, columns={})
    money = [one.name for one in job.dataset.fields if one.type == "money"]
    if {*header.columns, *header.missing} & set(money):
        return header
    return replace(header, missing=[*header.missing, money[0]])


def _with_line(header: Header, in_name: str | None) -> Header:
    """A file's name may say which part it is of the line that a setting or a title gives."""
    if header.layout is detailed_bases.LAYOUT:
        if plain(header.heading("line")) == "subramo" and (in_name or "line" in header.constants):
            # A base's subramos are one more division of its line.
            header = replace(
                header, columns={name: at for name, at in header.columns.items() if name != "line"}
            )
        header = header.giving(line=None if in_name else line_in(header.titles, bonds=False))
    given = line_named(str(header.constants.get("line", "")))
    if in_name and given and within(in_name, given) and statistical_line(in_name) == statistical_line(given):
        return replace(header, constants=header.constants | {"line": in_name})
    return header.giving(line=in_name)


def _is_title(header: Header) -> bool:
    """A lone `SINIESTROS` over a wider table, or a heading that the workbook's index lists."""
    if detailed_bases.is_index(header.sheet.name):
        return len(header.columns) < 2
    below = range(header.row + 1, min(header.row + 4, len(header.sheet.rows)))
    return sum(map(bool, header.headings)) == 1 and any(
        sum(map(bool, header.sheet.texts(n))) > 1 for n in below
    )


SHAPE = Shape(
    "yearbooks",
    tables=sections.tables_on,
    completed=completed,
    is_long=crosstabs.is_long,
    wide=crosstabs.columns,
    table=detailed_bases.DetailTable,
    tidied=yearbooks.tidied,
    whole=yearbooks.whole,
)
