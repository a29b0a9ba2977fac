"""Get any text file as UTF-8."""

import codecs
import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pyarrow as pa

from cauce.core.errors import CauceError
from cauce.readers.sheets import MOST_ROWS, too_many_rows

_BLOCK = 2**20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Excel's "CSV", "CSV (MS-DOS)" and "CSV (Macintosh)".
_CODE_PAGES = ("cp1252", "cp850", "mac_roman")
_SPANISH = re.compile(r"[áéíóúñüÁÉÍÓÚÑÜ]")
_WINDOWS_MARKS = re.compile(r"(?<![a-zA-Z])[–—’\xa0]|[–—’\xa0](?![a-z])|’s\b|\xa0(?=de\b)")
_UTF8_LETTER = re.compile(rb"\xc3[\x80-\xbf]")
# No Latin text has so many special letters in a row.
_OTHER_SCRIPT = re.compile(rb"[\x80-\x9f\xa1-\xff]{4}|(?:[\x81-\x83].){3}")


def as_utf8(path: Path, name: str, scratch: Path, declared: str | None) -> Path:
    """The file itself, or a converted copy in `scratch`."""
    with path.open("rb") as file:
        start = file.read(4096)
    encoding = next((encoding for mark, encoding in _MARKS if start.startswith(mark)), declared)
    if not encoding and start.count(0) > len(start) / 3 and start.strip(b"\0"):
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    encoding = encoding or _code_page(path, name)
    if encoding is None:
        return path
    scratch.mkdir(exist_ok=True)
    copy, decoder = scratch / "utf8", codecs.getincrementaldecoder(encoding)()
    try:
        with copy.open("wb") as file:
            for block in _blocks(path):
                file.write(decoder.decode(block).encode())
            decoder.decode(b"", final=True)
    except UnicodeError:
        raise CauceError(
            f"{name} is truncated, or is not {encoding} text. Save it again as CSV UTF-8, or give its "
            "`encoding` under [[files]] in cauce.toml.",
            f"{name} está incompleto o no es texto {encoding}. Guárdelo como CSV UTF-8 o indique su `encoding` en "
            "[[files]] de cauce.toml.",
        ) from None
    _code_page(copy, name)
    return copy


def _code_page(path: Path, name: str) -> str | None:
    """None for UTF-8; else the code page in which the file has most Spanish letters."""
    decoder, lines, foreign = codecs.getincrementaldecoder("utf-8")(), 0, None
    large = path.stat().st_size > 4 * MOST_ROWS
    for block in _blocks(path):
        if b"\0" in block:
            raise CauceError(
                f"{name} is not a table: it holds binary data, or was damaged in copying. Save it again as "
                "xlsx or CSV.",
                f"{name} no es una tabla: contiene datos binarios o se dañó al copiarlo. Guárdelo como xlsx o CSV.",
            )
        if large and (lines := lines + _line_ends(block)) > MOST_ROWS + 1000:
            raise too_many_rows(name)
        if foreign is None and (decoder.getstate()[0] or not _is_utf8(block)):
            try:
                decoder.decode(block)
            except UnicodeDecodeError:
                foreign = block
    if foreign is None:
        if decoder.getstate()[0]:
            raise CauceError(
                f"{name} seems truncated: it ends in the middle of a letter. Export it again as CSV UTF-8.",
                f"{name} parece incompleto: termina a la mitad de una letra. Expórtelo de nuevo como CSV UTF-8.",
            )
        return None
    if _OTHER_SCRIPT.search(foreign) and not _UTF8_LETTER.search(foreign):
        raise CauceError(
            f"{name} is neither UTF-8 nor in a Western code page. Save it again as CSV UTF-8, or give its "
            "`encoding` under [[files]] in cauce.toml.",
            f"{name} no está en UTF-8 ni en una codificación occidental. Guárdelo como CSV UTF-8 o indique su "
            "`encoding` en [[files]] de cauce.toml.",
        )
    if _UTF8_LETTER.search(foreign) or foreign.startswith(codecs.BOM_UTF8):
        raise CauceError(
            f"{name} mixes UTF-8 with another encoding, as when two exports are joined. Keep them as "
            "separate files, or save it again as CSV UTF-8.",
            f"{name} mezcla UTF-8 con otra codificación, como al unir dos exportaciones. Déjelas en archivos "
            "separados o guárdelo como CSV UTF-8.",
        )
    return max(_CODE_PAGES, key=lambda page: _likeness(foreign.decode(page, "replace"), page))


def _is_utf8(block: bytes) -> bool:
    """Arrow checks it several times faster than Python decodes it."""
    try:
        pa.array([block], pa.binary()).cast(pa.string())
    except pa.ArrowInvalid:
        return False
    return True


def _line_ends(block: bytes) -> int:
    return int(np.count_nonzero(np.frombuffer(block, np.uint8) == ord("\n")))


def _likeness(text: str, page: str) -> float:
    """The share of special signs that are Spanish letters. cp1252 wins unless another is clear."""
    special = len(text) - len(text.encode("ascii", "ignore"))
    share = len(_SPANISH.findall(text)) / max(special, 1)
    if page != "cp1252":
        return share if share >= 0.8 else -1
    # Its dashes and spaces share their bytes with the others' letters.
    return share + len(_WINDOWS_MARKS.findall(text)) / max(special, 1)


def has_quotes(path: Path) -> bool:
    return any(b'"' in block for block in _blocks(path))


def _blocks(path: Path) -> Iterator[bytes]:
    with path.open("rb") as file:
        while block := file.read(_BLOCK):
            yield block
