"""The names of lines, as files write them."""

import re

import pyarrow as pa
import pyarrow.compute as pc

from cauce.catalog.lines import key_of, lineage, part_named, statistical_line, within
from cauce.readers.sheets import decoded
from cauce.readers.titles import LEGAL_FORM, labelled
from cauce.readers.words import spoken, unbracketed


def line_named(text: str, *, bonds: bool = False) -> str | None:
    """Cauce's key for a line. Among bonds, "Crédito" is the bond line and not the insurance."""
    key = key_of(text) or key_of(_without_note(text))
    if bonds and not key:
        return part_named(text, "bonds")
    return "bonds_credit" if bonds and key == "credit" else key


def finer(lines: pa.Array, names: pa.Array) -> pa.Array:
    """Where `Ramo` holds an operación, such as `Daños`, the `Subramo` beside it gives the line."""

    def line(pair: str) -> str:
        whole, name = pair.split("\n", 1)
        part = len(lineage(whole)) == 1 and (part_named(name, whole) or line_named(name))
        return part if part and within(part, whole) else whole

    pairs = pc.binary_join_element_wise(decoded(lines), names, "\n").dictionary_encode()
    return pa.array(map(line, pairs.dictionary.to_pylist()), pa.string()).take(pairs.indices)


def whole_of(text: str) -> str | None:
    """The line into which a yearbook's finer one is summed."""
    key = key_of(text) or key_of(unbracketed(text))
    return statistical_line(key) if key and statistical_line(key) != key else None


def _without_note(text: str) -> str:
    """A remark in brackets is dropped, but one word may tell two lines apart: `Autos (flotillas)`."""
    return unbracketed(text) if not re.search(r"\(\s*[^\W\d]+\s*\)", text) else text


def line_in(titles: list[str], *, bonds: bool) -> str | None:
    """A title, or a part of one, that is a line's name and no more: `Aseguradora de Caución` is not."""
    if named := labelled(titles, "line"):
        return line_named(named, bonds=bonds) or named
    for title in reversed(titles):
        for part in [] if LEGAL_FORM.search(spoken(title)) else [title, *re.split(r" [-–—] |[:.,]", title)]:
            name = re.sub(
                r"(?i)^\W*(?:(?:tabla )?h ?\d\W*)?(?:(?:operaci[oó]n|ramo|seguros?) (?:de )?)?", "", part
            )
            name = re.sub(
                r"(?i)(?:[ _]+(?:\d{4}|acumulad[oa]s?|incremental|brut[oa]s?|retenid[oa]s?))+\W*$", "", name
            )
            if line := line_named(name, bonds=bonds):
                return line
            if whole_of(name):
                return name.strip()
    return None


def line_of(text: str, dataset: str) -> str:
    """What a cell of the column `line` is stored as. A yearbook's are settled later, among the others."""
    return (dataset != "yearbooks" and line_named(text, bonds=dataset == "bonds")) or text
