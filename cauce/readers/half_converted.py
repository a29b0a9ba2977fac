"""Dates written with the day first, opened in an Excel that puts the month first (or the other way round).

Those with a day up to 12 become true dates, with day and month swapped. The others stay text.
"""

import re
from dataclasses import dataclass

import pyarrow as pa
import pyarrow.compute as pc

from cauce.core.findings import doubt
from cauce.readers.dates import read_date, swapped
from cauce.readers.sheets import Cells, mask

HALF_CONVERTED = doubt(
    "dates_half_converted",
    "In column '{heading}', every true date has a day of 12 or less, and the others, such as '{text}', are "
    "text: Excel seems to have swapped day and month, as in {day}. Use the export as it came, or set "
    "swapped_dates = true under [[files]] in cauce.toml to swap them back (false if they are right).",
    "En la columna '{heading}', toda fecha verdadera tiene día 12 o menor, y las demás, como '{text}', son "
    "texto: parece que Excel intercambió día y mes, como en {day}. Use el archivo original, o fije "
    "swapped_dates = true en [[files]] de cauce.toml para corregirlas (false si están bien).",
)
# A true date reaches the readers in ISO form, and one that has lost its format as a serial.
_TRUE = r"^(?:\d{4}-\d\d-\d\d|\d{5}(?:\.|$))"
_TYPED = r"\s*\d\d?[/.-]\d\d?[/.-]\d\d"


@dataclass
class Conversion:
    """What a column has shown so far: a true date that may be swapped, a text that Excel could not convert,
    and whether some cell shows that nothing was."""

    day: str | None = None
    text: str | None = None
    sound: bool = False

    def see(self, cells: Cells) -> None:
        for one in [] if self.sound else cells.as_text().unique().to_pylist():
            if self.sound:
                break
            day_first, month_first, _ = read_date(one)
            day = day_first or month_first
            if not day or not 1904 < day.year < 2999:
                continue
            if re.match(_TRUE, one):
                self.sound |= day.day > 12
                self.day = self.day or (day.isoformat() if day.day != day.month else None)
            elif re.match(_TYPED, one):
                self.sound |= bool(day_first and month_first)
                self.text = self.text or one

    @property
    def suspect(self) -> bool:
        return bool(self.day and self.text and not self.sound)


def swapped_back(cells: Cells, days: pa.Array) -> pa.Array:
    return pc.if_else(mask(pc.match_substring_regex(cells.as_text(), _TRUE)), swapped(days), days)
