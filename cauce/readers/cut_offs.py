"""The date and the kind of a delivery, as its settings, titles or name give them."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date
from pathlib import PurePosixPath
from typing import NamedTuple

from cauce.catalog.settings.files import FileRule
from cauce.core.months import month_end
from cauce.readers.dates import read_date
from cauce.readers.words import spoken

# A month's last working day may be this far from its end, as in a March that ends with Holy Week.
CLOSING_DAYS = 4

_MONTH = (
    r"(?:ene(?:ro)?|jan(?:uary)?|feb(?:rero|ruary)?|mar(?:zo|ch)?|abr(?:il)?|apr(?:il)?|mayo?|jun(?:io|e)?"
    r"|jul(?:io|y)?|ago(?:sto)?|aug(?:ust)?|sep(?:t|tiembre|tember)?|setiembre|oct(?:ubre|ober)?"
    r"|nov(?:iembre|ember)?|dic(?:iembre)?|dec(?:ember)?)"
)
_YEAR, _OF = r"(?:199\d|20\d\d)", r"(?: del?| of)?"
_MM, _DD = r"(?:0[1-9]|1[0-2])", r"(?:[0-2]\d|3[01])"
_DATE = re.compile(
    rf"\b(?:(?P<day>\d\d?{_OF} {_MONTH}{_OF} (?:{_YEAR}|\d\d)|{_MONTH} \d\d? {_YEAR}|{_YEAR} {_MM} {_DD}"
    rf"|\d\d? \d\d? {_YEAR}|{_YEAR}{_MM}{_DD}(?:\d{{6}})?|{_DD}{_MM}{_YEAR})"
    rf"|(?P<month>{_MONTH}{_OF} {_YEAR}|{_YEAR} {_MONTH}|{_YEAR} ?{_MM}|{_MM} ?{_YEAR})"
    rf"|(?P<short>{_DD} ?{_MM} ?\d\d|\d\d ?{_MM} ?{_DD})|(?P<brief>{_MONTH} [0-4]\d)"
    rf"|(?P<quarter>(?:[1-4] [tq]|[tq] [1-4]) {_YEAR}|{_YEAR} [tq] [1-4]))\b"
)
_OF_SOMETHING_ELSE = re.compile(
    r"\b(?:impres\w+|generad[oa]|generacion|elabor\w+|emitido el|exportad[oa]|extra[ci]\w+|consulta|ejecucion|printed"
    r"|generated|exported|run date|tipo cambio|t c|dof|circular|oficio|version|vencimiento)\b(?: \w+){0,2} ?$"
)
_CUE = re.compile(
    r"\b(?:al?|hasta|corte|cierre|valuacion|posicion|periodo|as of|as at|at|to|through)(?: [de]\w{1,2})? ?$"
)
_UNTIL = re.compile(r" (?:al?|hasta(?: el)?|to|through|y(?: el)?)? ?")
_SHORT_START = re.compile(
    rf"\b(?:(?:del?|from) (\d\d?)(?: o| ro)?(?: de)?(?: ({_MONTH}))?|({_MONTH}))(?: al?| to)? $"
)
_IN_FORCE = re.compile(r"\b(?:en vigor|vigentes?|in force|inforce)\b")
_PORTFOLIO = re.compile(r"\b(?:cartera|portfolio)\b")
_MOVEMENTS = re.compile(
    r"\b(?:movimientos?|emision|emitid[oa]s|produccion|endosos|altas|transactions|movements)\b"
)
_EDITION = re.compile(
    rf"\b(?:{_MONTH}|{_YEAR}|v \d+|rev \d*|version \d*|copia|copy|final|corregid[oa]|corrected|nuev[oa]|new|old"
    r"|anterior|viej[oa]|actual(?:izad[oa])?|respaldo|backup|bak|definitiv[oa]|preliminar|ok|al|a|del?|of|to|cierre)\b"
)


@dataclass(frozen=True)
class Stamp:
    """`since` is the first day of a stated period. `says` is `snapshot` or `movements`, if a title does."""

    cut_off: date | None = None
    since: date | None = None
    dated_by: str | None = None
    says: str | None = None

    @property
    def month(self) -> date | None:
        """The month that it closes. A day early in a month is more likely that of the extraction."""
        return month_end(self.cut_off) if self.cut_off and closes(self.cut_off) else None


class _Found(NamedTuple):
    first: date
    last: date
    start: int
    end: int


def closes(day: date) -> bool:
    return (month_end(day) - day).days <= CLOSING_DAYS


def stamp(rule: FileRule, titles: Iterable[str], sheet: str | None, name: str) -> Stamp:
    """From the first that gives a date: the settings, the titles, the sheet's name, the file's, its folders'.

    >>> stamp(FileRule(pattern="*"), ["Del 1 al 31 de enero de 2019"], None, "claims/x.csv").since
    datetime.date(2019, 1, 1)
    """
    titles, path = list(titles), PurePosixPath(name)
    words = " ".join(map(_words, (*titles, sheet or "", path.stem)))
    kinds = ((_IN_FORCE, "snapshot"), (_MOVEMENTS, "movements"), (_PORTFOLIO, "snapshot"))
    says = next((kind for telling, kind in kinds if telling.search(words)), None)
    folders = path.parts[1:-1]
    titled = _in_titles(titles)
    found = {
        "settings": replace(titled, cut_off=_set(rule)),
        "title": titled,
        "sheet": _in_name(sheet or ""),
        "name": _in_name(path.stem),
        "folder": next(
            (
                one
                for text in (*reversed(folders), " ".join((*folders, path.stem)))
                if (one := _in_name(text)).cut_off
            ),
            Stamp(),
        ),
    }
    dated = (replace(one, dated_by=source) for source, one in found.items() if one.cut_off)
    return replace(next(dated, Stamp()), says=says)


def series_of(name: str, sheet: str | None = None) -> str:
    """What the editions of one extract have in common: its name without dates or marks of a copy.

    >>> series_of("holdings/2018-12/Cartera dic18 v2 (1).xlsx")
    'cartera'
    """
    path = PurePosixPath(name)
    texts = (re.sub(r"\(\d+\)", " ", text) for text in (*path.parts[1:-1], path.stem, sheet or ""))
    return " ".join(_EDITION.sub(" ", _DATE.sub(" ", _words(" ".join(texts)))).split())


def _set(rule: FileRule) -> date | None:
    return next(filter(None, read_date(str(rule.values.get("as_of", "")), True)[:2]), None)


def _words(text: str) -> str:
    return re.sub(
        r"(?<=[a-z])(?=\d)|(?<=\d)(?=[a-z])", " ", spoken(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text))
    )


def _in_titles(titles: list[str]) -> Stamp:
    """A date that a word such as `al` announces, else one that closes a month. The day of printing is neither."""
    cued, bare = [], []
    for words in map(_words, titles):
        for before, one in _periods(words):
            if not _OF_SOMETHING_ELSE.search(re.sub(r"\b(?:al|el|del?|fecha|y hora) ", "", before)):
                if one.since or _CUE.search(before):
                    cued.append(one)
                elif one.month:
                    bare.append(one)
    return max(cued or bare, key=lambda one: (one.cut_off, bool(one.since)), default=Stamp())


def _in_name(name: str) -> Stamp:
    """Of two dates, as in `cartera_201812_20190104`, the one that closes a month."""
    found = [one for _, one in _periods(_words(name), joined=" ")]
    return max(found, key=lambda one: (bool(one.month), one.cut_off), default=Stamp())


def _periods(words: str, joined: str | None = None) -> Iterator[tuple[str, Stamp]]:
    """Each date or period, with the words before it."""
    dates, done = list(_dates(words)), 0
    while dates:
        one = dates.pop(0)
        before, since = words[done : one.start], None
        between = words[one.end : dates[0].start] if dates else ""
        if (
            _UNTIL.fullmatch(between)
            and one.last < dates[0].last
            and (between != joined or closes(dates[0].last))
        ):
            since, one = one.first, dates.pop(0)
        elif (short := _SHORT_START.search(before)) and (
            not short[1] or before.endswith((" a ", " al ", " to "))
        ):
            text = f"{short[1] or 1} {short[2] or short[3] or one.last.month} {one.last.year}"
            since = read_date(text).day_first
        done = one.end
        yield before, Stamp(one.last, since if since and since <= one.last else None)


def _dates(words: str) -> Iterator[_Found]:
    matches = list(_DATE.finditer(words))
    month_first = any(not (ways := read_date(one[0])).day_first and ways.month_first for one in matches)
    for match in matches:
        text, digits = match[0], re.findall(r"\d+", match[0])
        if match["day"]:
            day = read_date(text).month_first if month_first else read_date(text).day_first
        elif match["short"]:
            # Six digits are a date only if they close a month.
            a, b, c = re.findall(r"\d\d", text)
            days = (read_date(f"20{year}-{b}-{day}").day_first for year, day in ((c, a), (a, c)))
            day = next((one for one in days if one and closes(one) and (one.year < 2028 or a == c)), None)
            day = day or (read_date(f"20{c}-{b}-{a}").day_first if " " in text or int(a) >= 27 else None)
        elif match["quarter"]:
            quarter, year = sorted(map(int, digits))
            day = month_end(date(year, quarter * 3, 1))
        else:
            day = read_date(re.sub(rf"^({_MM})({_YEAR})$", r"\1 \2", text), True).day_first
        if day:
            first = day if match["day"] or match["short"] else day.replace(day=1)
            yield _Found(first, day, *match.span())
