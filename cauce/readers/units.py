"""A column that gives each row's unit: `Unidad`, with `miles` or `millones de dólares`."""

import re

import numpy as np
import pyarrow as pa

from cauce.core.findings import Phrase
from cauce.readers.headings import Header
from cauce.readers.numbers import Floats
from cauce.readers.sheets import HEAD_ROWS, Cells, Mask
from cauce.readers.words import currency_in, spoken, unit_in

NOT_A_UNIT = Phrase(
    "is not a unit (write pesos, miles or millones)", "no es una unidad (escriba pesos, miles o millones)"
)
_HEADING = (
    r"(?:unidad(?:es)?|units?|escala|scale|multiplicador)(?: (?:de )?\w+)?|(?:cifras|importes|expresad\w+) en"
)
_WRITTEN = {"1": 1.0, "1000": 1e3, "1 000": 1e3, "mil": 1e3, "1000000": 1e6, "1 000 000": 1e6}


def _unit(text: str) -> float | None:
    ones = re.fullmatch(r"unidad(?:es)?|units?|mxn|m n", spoken(text)) or currency_in(text)
    return unit_in(text) or _WRITTEN.get(spoken(text)) or (1.0 if ones else None)


def unit_column(header: Header) -> int | None:
    """Its cells must bear the heading out: in a fleet, `Unidad` is a vehicle."""
    sheet = header.sheet
    for position, heading in enumerate(header.headings):
        if position not in header.columns.values() and re.fullmatch(_HEADING, spoken(heading)):
            rows = map(sheet.texts, range(header.row + 1, len(sheet.rows))[:HEAD_ROWS])
            texts = {row[position] for row in rows if position < len(row)} - {"", heading}
            worded = any(_unit(text) and spoken(text) not in _WRITTEN for text in texts)
            if worded or (texts - {"1"} and all(map(_unit, texts)) and "unidades" not in spoken(heading)):
                return position
    return None


def units_of(cells: Cells) -> tuple[Floats, pa.Array, Mask]:
    """Each row's unit (NaN where it gives none), its foreign currency, and whether its cell is bad."""
    coded = cells.as_text().dictionary_encode()
    texts, codes = coded.dictionary.to_pylist(), coded.indices.to_numpy()
    units = np.array([_unit(text) for text in texts], np.float64)
    bad = np.isnan(units) & np.array([bool(spoken(text)) for text in texts], bool)
    return units[codes], pa.array(map(currency_in, texts), pa.string()).take(codes), bad[codes]
