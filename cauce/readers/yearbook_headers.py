"""What a yearbook's titles and name add to its header."""

import re
from dataclasses import replace
from pathlib import PurePosixPath

from cauce.readers import crosstabs, sections, yearbooks
from cauce.readers.headings import Header
from cauce.readers.job import Job
from cauce.readers.lines import line_named, whole_of
from cauce.readers.shapes import Shape
from cauce.readers.words import year_in


def completed(job: Job, header: Header) -> Header:
    stem = PurePosixPath(job.name).stem if header.layout else ""
    if header.columns:
        name = re.sub(r"(?i)\d+|bases?", " ", stem)
        header = header.giving(
            line=line_named(name) or (name.strip(" _-") if whole_of(name) else None),
            year=year_in(" ".join([*header.titles, header.sheet.name or ""])) or year_in(stem),
        )
    money = [one.name for one in job.dataset.fields if one.type == "money"]
    if {*header.columns, *header.missing} & set(money):
        return header
    return replace(header, missing=[*header.missing, money[0]])


SHAPE = Shape(
    "yearbooks",
    tables=sections.tables_on,
    completed=completed,
    is_long=crosstabs.is_long,
    wide=crosstabs.columns,
    tidied=yearbooks.tidied,
    whole=yearbooks.whole,
)
