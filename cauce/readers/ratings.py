"""Credit ratings as the agencies print them, in one column or in a column for each agency."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa

from cauce.core.findings import Phrase
from cauce.readers.columns import ColumnReader
from cauce.readers.headings import Header
from cauce.readers.job import Job
from cauce.readers.labels import UnreadableError
from cauce.readers.long_tables import Batch, LongTable
from cauce.readers.numbers import MISSING
from cauce.readers.shapes import Shape
from cauce.readers.sheets import Chunk, decoded
from cauce.readers.words import clean, plain, spoken
from cauce.reserves.recoverables import RATINGS

NOT_A_RATING = Phrase(
    "is not a rating that Cauce knows (write its letter grade, or map it with `names` under [[files]] in "
    "cauce.toml)",
    "no es una calificación que Cauce conozca (escriba su letra, o tradúzcala con `names` en [[files]] de "
    "cauce.toml)",
)

_BEST = r"\ba ?m ?best\b|^best$"
_AGENCY = r"\bs (?:and |y )?p\b|^sn?p$|standard (?:and )?poor|fitch|moody"
_AGENCY += rf"|^hr\b|\bhr$|hr ratings?|verum|\bpcr\b|dbrs|{_BEST}"
_NOT_A_GRADE = r"\b(?:fecha|date|perspectiva|outlook|anterior|previous|prior|inicial|compra|escala de)\b"
_UNRATED = r"nr|n r|wr|wd|sc|s c|unrated|not rated|sin calif\w*|no calificad[oa]"
_NO_GRADE = r"|gubernamental|gob\w*(?: fed\w*)?|(?:riesgo )?soberano|0"
_BEST_WORDS = r"\b(?:superior|excellent|excelente|good|buena|fair|marginal|[xv][xvi]*|ix)\b"
_REMARKS = (
    rf"{_BEST_WORDS}|\b(?:estable|stable|positiva|positive|negativa|negative|perspectiva|outlook|sta|neg|pos"
    r"|s&p|fitch|moody'?s|verum|pcr|dbrs|a\.? ?m\.? ?best|ratings|local|high|low|mid(?:dle)?)\b"
    r"|\((?:sf|e|p|exp|hyb|cp|lp|u)\)|\*[-+]?|(?<=\))vra"
)
_NATIONAL = r"^mx(?!-\d)|\(mex\)|\(mx\)|(?:\.n)?\.mx|/m\b"
# A fund's grade is followed by its market risk: AAAf/S1, AAA/2, HR AAA/1CP.
_MARKET_RISK = r"(?<=[a-df+-])\s*/\s*(?:s[1-6]\+?|[1-7](?:cp|lp)?|mr[1-5])(?![\w+/])"
_LONG = {
    "AAA": "aaa",
    "AA": "aa[-+123]?",
    "A": "a[-+123]?",
    "BBB": "bbb[-+]?|baa[123]?",
    "BB": "bb[-+]?|ba[123]?",
    "B": "b[-+123]?",
    "CCC": "c{1,3}[-+]?|caa[123]?|ca|[sr]?d",
}
# A short-term grade stands for the lowest long-term letter that usually goes with it.
_STEP = r"(?:a-|f-?|p-?|mx-|r-)?"
_SHORT = {
    "AA": rf"{_STEP}1\+|\+1",
    "A": rf"{_STEP}1",
    "BBB": rf"{_STEP}[23]",
    "B": rf"{_STEP}4|np|b-[123]",
    "CCC": rf"{_STEP}5",
}
# A.M. Best's financial strength, by the letter of its own issuer credit scale.
_STRENGTH = {"AA": r"a\+\+?", "A": "a-?", "BBB": r"b\+\+?", "BB": "b-?", "B": r"c\+\+?", "CCC": "c-?|[def]"}


@dataclass(frozen=True)
class Rating:
    """`national` is None for bare letters, which do not say their scale."""

    grade: str
    national: bool | None = None
    short_term: bool = False


def ratings_in(text: str, *, am_best: bool = False) -> list[Rating]:
    """The ratings in a cell, without their notches.

    >>> [(one.grade, one.national) for one in ratings_in("Aa2.mx / HR A+")]
    [('AA', True), ('A', True)]
    """
    words, text = spoken(text), clean(text).replace("–", "-").replace("−", "-")
    if re.fullmatch(_UNRATED, words):
        return [Rating("unrated")]
    if re.match(MISSING, text) or re.fullmatch(_NO_GRADE, words):
        return []
    # A.M. Best writes financial strength in capitals, and issuer credit, on the common scale, in lower case.
    strength = (am_best and not text.islower()) or bool(re.search(rf"{_BEST}|{_BEST_WORDS}", words))
    text = re.sub(_MARKET_RISK, "", re.sub(_REMARKS, " ", text.lower().rstrip(".")))
    parts = (part for part in re.split(r"/(?!m\b)|[;,|]", text) if re.search(r"\w", part))
    return [_rating(part.replace(" ", ""), strength) for part in parts] or _unreadable()


def _rating(text: str, strength: bool) -> Rating:
    text, marks = re.subn(_NATIONAL, "", text)
    text, abroad = re.subn(r"\(g\)", "", text)
    text, local = re.subn(r"^(?:hr|ml)", "", text)
    text = re.sub(r"(?<=[a-d+-])s?f$", "", re.sub(r"\(\)", "", text))
    national = False if abroad else True if marks or local or text.startswith("mx-") else None
    scales = [(_STRENGTH, False)] * (strength or "++" in text) + [(_LONG, False), (_SHORT, True)]
    # A bare digit is a code of the user's own, unless an agency's mark goes with it.
    for scale, short_term in scales if national is not None or not text.isdigit() else ():
        for grade, ways in scale.items():
            if re.fullmatch(ways, text):
                return Rating(grade, national, short_term)
    return _unreadable()[0]


def _unreadable() -> list[Rating]:
    raise UnreadableError


def prevailing(ratings: list[Rating]) -> Rating | None:
    """The lowest, of the long-term ones if there are any, and of the global ones among those."""
    return min(
        ratings,
        key=lambda one: (
            one.grade == "unrated",
            one.short_term,
            bool(one.national),
            -RATINGS.index(one.grade),
        ),
        default=None,
    )


def _rating_columns(job: Job, header: Header) -> list[int]:
    own = [header.columns["rating"]] if "rating" in header.columns else []
    if "rating" in job.rule.columns:
        return own
    return own + [
        position
        for position, heading in enumerate(map(spoken, header.headings))
        if position not in header.columns.values()
        and re.search(rf"{_AGENCY}|^(?:calif|calificacion(?:es)?|ratings?)\b", heading)
        and not re.search(rf"{_NOT_A_GRADE}|agency", heading)
    ]


def with_ratings(job: Job, header: Header) -> Header:
    """Several agencies' columns are all read, so they are no rivals."""
    if not header.columns or not (positions := _rating_columns(job, header)):
        return header
    rivals = [rival for rival in header.rivals if rival[0] != "rating"]
    return replace(header, columns=header.columns | {"rating": positions[0]}, rivals=rivals)


def texts(chunk: Chunk, position: int) -> list[str]:
    return [clean(text or "") for text in chunk.columns[position].as_text().to_pylist()]


def values_of(columns: dict[str, pa.Array], name: str, count: int) -> list[str | None]:
    return decoded(columns[name]).to_pylist() if name in columns else [None] * count


class RatedTable(LongTable):
    def __init__(self, job: Job, header: Header) -> None:
        self._rated = _rating_columns(job, header)
        self._given = str(header.constants.get("rating", ""))
        constants = {name: value for name, value in header.constants.items() if name != "rating"}
        super().__init__(job, replace(header, constants=constants))
        self._words = {plain(word): meaning for word, meaning in header.rule.names.items()}
        self._agencies = [
            position
            for position, heading in enumerate(header.headings)
            if re.fullmatch(r"agencia(?: calificadora)?|calificadora|(?:rating )?agency", spoken(heading))
        ]
        self._known: dict[tuple[str, str, str], list[Rating] | None] = {}
        for position in (*self._rated, *self._agencies):
            self._unread.leave(position)
        if self._rated or self._given:
            self.gives("rating", "rating_scale")

    def gives(self, *names: str) -> None:
        """Name the columns that `derive` adds."""
        self.names = [name for name in self.fields if name in self.names or name in names]

    def reader(self, name: str) -> ColumnReader:
        if name != "rating":
            return super().reader(name)
        as_written = replace(self.fields[name], choices=None)
        return ColumnReader(self.job, self.sheet, self.header.rule, as_written, self.header.heading(name))

    def derive(self, batch: Batch) -> None:
        chunk, columns = batch.chunk, batch.columns
        if "rating" not in self.names:
            return
        count = len(chunk.rows)
        agencies = texts(chunk, self._agencies[0]) if self._agencies else [""] * count
        found: list[list[Rating]] = [[] for _ in range(count)]
        for position in self._rated:
            heading = self.header.headings[position]
            read = [self._read(*cell, heading) for cell in zip(texts(chunk, position), agencies, strict=True)]
            self.blame(batch, np.array([one is None for one in read]), position, NOT_A_RATING)
            for ratings, more in zip(found, read, strict=True):
                ratings += more or []
        otherwise = self._read(self._given, "", "")
        if otherwise is None:
            raise self.job.refuse(
                None,
                f"is given rating = '{self._given}' in cauce.toml, which {NOT_A_RATING.en}.",
                f"tiene rating = '{self._given}' en cauce.toml, que {NOT_A_RATING.es}.",
            )
        chosen = [prevailing(ratings or otherwise) for ratings in found]
        stated = values_of(columns, "rating_scale", count)
        columns["rating"] = pa.array([one and one.grade for one in chosen], pa.string())
        columns["rating_scale"] = pa.array(map(_scale, chosen, stated), pa.string())

    def _read(self, text: str, agency: str, heading: str) -> list[Rating] | None:
        if (key := (text, agency, heading)) not in self._known:
            meant = self.header.rule.names.get(text) or self._words.get(plain(text), text)
            about = [spoken(agency), spoken(heading)]
            try:
                found = ratings_in(meant, am_best=any(re.search(_BEST, words) for words in about))
            except UnreadableError:
                self._known[key] = None
            else:
                local = re.search(r"\b(?:nacional|national|local|verum|pcr|hr)\b", " ".join(about))
                national = bool(local) and not re.search("global|internacional", " ".join(about))
                self._known[key] = [
                    replace(one, national=True) if national and one.national is None else one for one in found
                ]
        return self._known[key]


def _scale(rating: Rating | None, stated: str | None) -> str | None:
    if rating is None or rating.national is None:
        return stated
    return "national" if rating.national else "global"


SHAPE = Shape("reinsurance", completed=with_ratings, table=RatedTable)


# A programme of treaties prints its reinsurers' ratings as any list of them does.
TREATIES = Shape("treaties", completed=with_ratings, table=RatedTable)
