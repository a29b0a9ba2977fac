"""How a dataset and its fields are declared. A field's aliases, or a choice's spellings, are parted by `; `."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from cauce.catalog.datasets import Dataset, Field, inputs
from cauce.catalog.tables import Type
from cauce.core.text import Listed, listed


@dataclass(frozen=True)
class _Kind:
    type: Type
    minimum: float | None = None
    maximum: float | None = None

    def __call__(
        self,
        name: str,
        description: str,
        aliases: Listed = "",
        *,
        within: tuple[float, float] | None = None,
        choices: Mapping[str, Listed] | None = None,
        **terms: Any,
    ) -> Field:
        """`terms` are any others of `Field`."""
        least, most = within or (self.minimum, self.maximum)
        spelt = {choice: listed(ways) for choice, ways in choices.items()} if choices else None
        terms = {"minimum": least, "maximum": most} | terms
        return Field(name, self.type, description, aliases=listed(aliases), choices=spelt, **terms)


text, flag, day, month = _Kind("text"), _Kind("flag"), _Kind("date"), _Kind("month")
integer, number = _Kind("integer"), _Kind("number")
money, amount = _Kind("money"), _Kind("money", minimum=0)
rate, share = _Kind("rate"), _Kind("rate", minimum=0, maximum=1)


def dataset(name: str, description: str, *fields: Field, **terms: Any) -> Dataset:
    return Dataset(name, description, inputs(*fields), **terms)
