"""What a result lacks, as a value. Nothing reads a gap back from its words."""

from typing import Any, Literal, Self

from cauce.core.findings import Phrase
from cauce.core.spanish import filled, gap_name

Kind = Literal[
    "item", "dataset", "column", "rows", "series", "factor", "setting", "reserve", "result", "value"
]
"""An `item` of financials, a whole `dataset`, one `column` of it, `rows` that were set aside or are in doubt, a
market `series`, a loss `factor` or pattern, a `setting`, a `reserve` that has no figure, another `result` that is
itself incomplete, or a `value` that was given but cannot be used."""


class Gap(str):
    """As text it is its English, which is what the `missing` columns show.

    >>> gap = Gap("reserve", "rrc", line="motor", en="{name} of {line}", es="{name} de {line}")
    >>> gap, gap.kind, gap.phrase.es
    ('rrc of motor', 'reserve', 'reserva de riesgos en curso de Automóviles')
    """

    kind: Kind
    name: str
    line: str | None
    amount: float | None
    phrase: Phrase

    def __new__(
        cls,
        kind: Kind,
        name: str,
        *,
        line: str | None = None,
        amount: float | None = None,
        en: str | None = None,
        es: str | None = None,
        **fields: object,
    ) -> Self:
        """`en` and `es` are templates over the other arguments. Without them, a gap is called by its name and line."""
        plain, fields = "{name} ({line})" if line else "{name}", fields | {"name": name, "line": line}
        spanish = filled(
            es or en or plain.replace("({line})", "de {line}"), fields, name=gap_name(kind, name)
        )
        phrase = Phrase((en or plain).format_map(fields), spanish)
        gap = super().__new__(cls, phrase.en)
        gap.kind, gap.name, gap.line, gap.amount, gap.phrase = kind, name, line, amount, phrase
        return gap

    @property
    def es(self) -> str:
        return self.phrase.es

    @property
    def columns(self) -> dict[str, Any]:
        """As a table keeps it for a later step, beside its line."""
        words = {"text_en": self.phrase.en, "text_es": self.phrase.es}
        return {"kind": self.kind, "name": self.name, "amount": self.amount, **words}

    def __reduce__(self) -> tuple[object, ...]:
        return str.__new__, (Gap, str(self)), vars(self)


def as_gap(missing: str) -> Gap:
    """A bare name, as a notebook gives to `absent`, is an item's."""
    return missing if isinstance(missing, Gap) else Gap("item", missing)


def set_aside(dataset: str, line: str | None = None, amount: float | None = None) -> Gap:
    return Gap(
        "rows",
        dataset,
        line=line,
        amount=amount,
        en="{name} set aside",
        es="los renglones apartados de {name}",
    )


def worded(missing: "tuple[str, ...] | list[str]", separator: str = ", ") -> Phrase:
    """For the field `missing` of a finding."""
    phrases = [as_gap(one).phrase for one in dict.fromkeys(missing)]
    return Phrase(separator.join(one.en for one in phrases), separator.join(one.es for one in phrases))
