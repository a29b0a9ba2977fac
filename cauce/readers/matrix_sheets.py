"""A workbook's matrices together: what one block says of another."""

import re
from typing import Any

import pandas as pd

from cauce.core.findings import warning
from cauce.readers import triangle_tables, triangles
from cauce.readers.currencies import currencies_in
from cauce.readers.job import Job, cell
from cauce.readers.matrices import Matrix
from cauce.readers.matrix_blocks import find_blocks
from cauce.readers.numbers import rounded
from cauce.readers.origins import starts_of
from cauce.readers.shapes import Shape
from cauce.readers.sheets import Sheet
from cauce.readers.words import spoken

ONLY_RETAINED = warning(
    "retained_matrix",
    "The matrix is of retained claims, and there is no gross one beside it. It is valued as if it were "
    "gross; give the gross matrix to value reinsurance.",
    "La matriz es de siniestros retenidos y no la acompaña una bruta. Se valúa como si fuera bruta; dé la "
    "matriz bruta para valuar el reaseguro.",
)
_RATIOS = re.compile(r"^(?:factores|indices|link ratios|development factors|age to age)\b")
_RETAINED = re.compile(
    r"\b(?:retenid[oa]s?|de retencion|retained|net[oa]s? de reaseguro|net of reinsurance)\b"
)


def matrices(job: Job, sheet: Sheet) -> list[Matrix]:
    blocks, notes = find_blocks(sheet)
    blocks = [one for one in blocks if not _RATIOS.search(spoken(" ".join([one.heading, *one.titles[-1:]])))]
    apart = all(currencies_in(block.titles) for block in blocks) and len(currencies_in(notes)) > 1
    if not apart and blocks and not job.rule.values.get("currency") and not currencies_in(blocks[0].titles):
        for block in blocks[1:]:
            if foreign := currencies_in(block.titles) - {"MXN"}:
                raise job.refuse(
                    sheet.name,
                    f"says {min(foreign)} between two matrices, above row {block.top + 1}. Write each one's "
                    "currency in a title above it, or give each its own sheet.",
                    f"dice {min(foreign)} entre dos matrices, arriba del renglón {block.top + 1}. Escriba la "
                    "moneda de cada una en su título o ponga cada una en su hoja.",
                )
    found: list[Matrix] = []
    for block in blocks:
        above: dict[str, Any] = found[-1].said if found else {}
        found.append(Matrix(job, sheet, block, notes, above, block.titles if apart and blocks[1:] else notes))
    return found


def gross_frames(matrices: list[Matrix]) -> list[pd.DataFrame]:
    """A retained matrix serves only to give the gross one of its company and line its retention."""
    gross = {matrix: matrix.frame() for matrix in matrices if not _is_retained(matrix)}
    alone = []
    for matrix in filter(_is_retained, matrices):
        same = [
            rows
            for other, rows in gross.items()
            if all(other.said.get(name) == matrix.said.get(name) for name in ("company", "line", "currency"))
        ]
        if not same or "company" in matrix.columns or "line" in matrix.columns:
            where = cell(matrix.sheet.name, matrix.block.top + 1)
            matrix.job.report(ONLY_RETAINED, where, company=matrix.said.get("company"))
            alone.append(matrix.frame())
        elif _RETAINED.search(spoken(matrix.exposure)):
            for rows in same:
                kept = starts_of(rows).map(matrix.exposures()) / rows["exposure"]
                rows["retention"] = rounded(kept.to_numpy(float))
    return [*gross.values(), *alone]


def _is_retained(matrix: Matrix) -> bool:
    block = matrix.block
    words = [
        block.heading,
        matrix.exposure,
        *block.titles[-1:],
        matrix.sheet.name or "",
    ]
    return bool(_RETAINED.search(spoken(" ".join(words))))


SHAPE = Shape(
    "triangles",
    completed=triangle_tables.completed,
    wide=triangle_tables.exposure_table,
    table=triangle_tables.LongTriangle,
    printed=matrices,
    tidied=triangles.tidied,
    whole=triangles.whole,
)
