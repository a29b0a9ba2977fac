"""Compare words as people write them, and understand the notes around a table."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from functools import cache, lru_cache

from cauce.readers.layouts import data_file

_SMALL_WORDS = {"de", "del", "la", "el", "los", "las", "of", "the"}
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200c\u200d\u200e\u200f\u2060\ufeff\u00ad\x1a"))
_FOOTNOTE_MARK = re.compile(
    r"(?:\s*(?:\*+|(?<![\w/])\d{1,2}_?/|(?<![^\W\d])[a-z]_?/|\(\d\)|(?<=[^\W\d])\d/|[¹²³⁴]/?))+$"
)
_SCALES = (
    (r"miles de millones|mil millones|billions?|mmdp", 1e9),
    (r"millones|millon|millions?|mdp|mdd", 1e6),
    (r"miles|thousands?|000s", 1e3),
)
_MONEY = r"pesos|mxn|m n|mn|dolares|usd|dollars|udis?|euros|eur"
_QUANTITY = re.compile(
    r"(?<!cuadro )(?<!tabla )\b(?:\d{1,3}|un|one|a(?= million)|dos|tres|cuatro|cinco|seis|siete|ocho"
    r"|nueve|diez|quince|veinte|(?:trei|cuare|cincue|sese|sete|oche|nove)nta|cien|\w*cientos|quinientos)"
    r" (?:mil )?(?:millon(?:es)?|millions?|mdp)\b"
)
_NOTE = re.compile(
    r"\s*(?:[*#¹²³(]|//|\d{1,2}_?/(?!\d)|[a-z]_?/|-{3,}|={3,}|n\.[dae]\."
    r"|\d[\d,]* (?:rows|records|registros|filas)"
    r"|(?:fuentes?|notas?|sources?|notes?|cifras|elabor\w+|generado|generated|exportado|exported|impreso|printed"
    r"|p[aá]gina|page|fin del?|end of|confidencial|confidential)\b)",
    re.IGNORECASE,
)
_PART_OF_YEAR = re.compile(
    r"\b(?:al \d{1,2} de|enero|enero a|cifras a|acumulad[oa]s? a|cierre de|corte a) "
    r"(?:enero|febrero|marzo|abril|mayo|junio|julio|agosto|septiembre|octubre|noviembre)\b(?! (?:de \d+ )?al? )"
    r"|\bal (?:28|29|30|31) (?:0?[1-9]|1[01]) \d{4}|\b(?:primer|segundo|tercer) trimestre|\bprimer semestre"
)
TOTAL = r"(?i)^\s*(?:(?:sub|gran|grand)[ -]?)?total(?:es|s)?\b|^\s*sumas?\s*:?\s*$|\stotal\s*$"
_ONLY_TOTAL = re.compile(
    r"(?:sub|gran|grand|suma)?total(?:es|s)?(?:general|mercado|sector|sistema|nacional|market)?|mercadototal"
)


def clean(text: str) -> str:
    """Without stray spaces, invisible characters or the wrapping that keeps Excel from eating zeros."""
    if not text.isascii() or "\x1a" in text:
        text = unicodedata.normalize("NFC", text).translate(_INVISIBLE)
    text = " ".join(text.split())
    if text.startswith('="') and text.endswith('"'):
        return text[2:-1]
    return text[1:] if re.fullmatch(r"'[-+=@\d][^']*", text) else text


@lru_cache(maxsize=4096)
def spoken(text: str) -> str:
    """Lower-case words without accents or punctuation."""
    letters = (c for c in unicodedata.normalize("NFKD", clean(text)) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W_]+", "".join(letters).casefold()))


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    """What two spellings of a name have in common.

    >>> plain("Año de Origen") == plain("ANO_ORIGEN")
    True
    """
    words = spoken(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)).split()
    return "".join(
        "ano" if word == "anio" else word for word in words if word not in _SMALL_WORDS
    ) or "".join(words)


def spellings(names: Mapping[str, Iterable[str]]) -> dict[str, str]:
    """Each name under every way of writing it."""
    others = {plain(other): name for name, ways in names.items() for other in ways}
    return others | {plain(name): name for name in names}


@cache
def vocabulary(kind: str) -> dict[str, str]:
    return spellings(data_file("words")[kind])


def unmarked(text: str) -> str:
    """Without a footnote's mark, such as `1/` or `*`."""
    return _FOOTNOTE_MARK.sub("", clean(text)).strip()


def unbracketed(text: str) -> str:
    return unmarked(re.sub(r"\s*[(\[].*[)\]]\s*$", "", unmarked(text)))


def scale_in(text: str) -> float | None:
    """The unit that a heading's words name: 1000 for `miles`."""
    return next((scale for words, scale in _SCALES if re.search(rf"\b(?:{words})\b", spoken(text))), None)


def unit_in(note: str) -> float | None:
    """The unit that a title or note states. `Miles Seguros` and `más de 5 millones de pesos` state none."""
    words = _QUANTITY.sub("", spoken(note))
    for names, scale in _SCALES:
        stated = (
            rf"\b(?:en|in|cifras|unidad|unidades|units?|{_MONEY}) (?:{names})\b|^(?:{names})$|\bm?md[pd]$"
        )
        if re.search(rf"{stated}|\b(?:{names}) (?:de |of )?(?:{_MONEY})\b", words) or re.search(
            rf"\(\s*(?:{names})\s*\)", note, re.IGNORECASE
        ):
            return 1e6 if words.endswith((" mdp", " mdd")) else scale
    return 1.0 if re.search(r"\b(?:en|in) (?:pesos|unidades|units)\b|^pesos$", words) else None


def currency_in(note: str) -> str | None:
    """The foreign currency in which a note says that the amounts are."""
    found = re.search(
        r"(?:^|\b(?:en|in|moneda|currency|(?:miles|millones) de|(?:thousands|millions) of) )"
        r"(dolares|usd|dollars|udis|euros|eur)\b",
        spoken(note),
    )
    return vocabulary("currencies")[found[1]] if found else None


def currency_named(name: str) -> str | None:
    """The one currency in a sheet's or a file's name, such as `Autos USD`."""
    known, words = vocabulary("currencies"), spoken(name)
    found = {known[word] for word in words.split() if word in known and word not in ("nacional", "us")}
    converted = re.search("valoriz|convert", words)
    return known.get(plain(name)) or (found.pop() if len(found) == 1 and not converted else None)


def in_spanish(texts: Iterable[str]) -> bool:
    words = r"\b(?:fecha|inicio|vigencia|vencimiento|poliza|compania|ramo|prima|monto|importe|moneda|tasa|edad|ano)\b"
    return any(re.search(words, spoken(text)) for text in texts)


def is_note(text: str) -> bool:
    return bool(_NOTE.match(text)) or unit_in(text) is not None


def is_total(text: str) -> bool:
    """Whether a label is a total and nothing else. `Total Seguros` could be a company."""
    return "otal" in text.lower() and bool(_ONLY_TOTAL.fullmatch(plain(unmarked(text))))


def part_of_year(titles: Iterable[str]) -> str | None:
    """The title that says that the figures stop before December."""
    return next((title for title in titles if _PART_OF_YEAR.search(spoken(title))), None)


def year_in(text: str) -> int | None:
    """The year that a title or a file's name gives, if it gives only one."""
    years = set(re.findall(r"(?<!\d)(?:19|20)\d\d(?!\d)", text))
    return int(years.pop()) if len(years) == 1 else None


def says_cumulative(text: str) -> bool:
    words = spoken(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text))
    return bool(
        re.search(r"(?<!\bno )(?<!\bnon )(?<!\bnot )\b(?:acumulad[oa]s?|acum|cumulative|cum)\b", words)
    )


def measure_in(text: str) -> str | None:
    for measure, words in (
        ("count", r"(?:numero|num|no|cantidad) (?:de )?(?:siniestros|reclamaciones)|number of|counts?"),
        ("paid", r"pagad[oa]s?|pagos|paid"),
        ("booked", r"registrad[oa]s?|ocurrid[oa]s?|incurrid[oa]s?|recibidas|incurred|reported|booked"),
    ):
        if re.search(rf"\b(?:{words})\b", spoken(text)):
            return measure
    return None


def basis_in(text: str) -> str | None:
    words = spoken(text)
    return (
        "bonded_amount"
        if re.search("afianzad|bonded", words)
        else "premium"
        if re.search("prima|premium", words)
        else None
    )
