"""The input datasets. Each is declared once: its contract, table, template and reference page follow."""

from dataclasses import dataclass
from functools import cache

from cauce.catalog.tables import ORIGIN, Column, Table
from cauce.core.discovery import declared
from cauce.core.errors import CauceError
from cauce.core.findings import Phrase


@dataclass(frozen=True)
class Field(Column):
    """An input column.

    `aliases` are other headings for it, the usual Spanish one first. `choices` maps each allowed value to
    its other spellings. A `required` column must be in every file and filled in every row. An `event` date
    after the month is not yet known, and reads as blank; so does a column that holds only `since` that event.
    """

    aliases: tuple[str, ...] = ()
    required: bool = False
    default: str | float | bool | None = None
    choices: dict[str, tuple[str, ...]] | None = None
    minimum: float | None = None
    maximum: float | None = None
    event: bool = False
    since: str | None = None


@dataclass(frozen=True)
class RowRule:
    """A condition across a row's columns, as a pandas `eval` expression that is true where the row is bad."""

    column: str
    broken_when: str
    remedy: Phrase


@dataclass(frozen=True, eq=False)
class Dataset(Table):
    """A folder under `inputs/`, and the table of its validated rows.

    `known_on` is SQL for the date from which a month can see a row. `snapshot_by` are the columns within
    which a later `as_of` replaces an earlier one. `amount` is the column that measures what a bad row leaves
    out. `part_of` names what a row makes up with others, and which cannot be valued without it. Without a
    `key`, rows may repeat; so may those that leave blank a column of `full_key`.
    """

    known_on: str | None = None
    snapshot_by: tuple[str, ...] = ("company",)
    full_key: tuple[str, ...] = ()
    amount: str | None = None
    part_of: str | None = None
    row_rules: tuple[RowRule, ...] = ()

    @property
    def fields(self) -> list[Field]:
        return [column for column in self.columns if isinstance(column, Field)]


def inputs(*fields: Field) -> tuple[Column, ...]:
    """A dataset's columns: its own, then `as_of`, then where each row came from."""
    as_of = Field(
        "as_of",
        "month",
        "The month of the snapshot; the latest one not after the valuation is used",
        aliases=("fecha de corte", "corte", "fecha de valuación"),
    )
    return (*fields, as_of, *ORIGIN)


def company(*, required: bool = True, description: str = "The company's name or key") -> Field:
    aliases = ("compañía", "institución", "aseguradora", "afianzadora", "empresa", "company_id", "insurer")
    return Field("company", "text", description, aliases=aliases, required=required)


def line(*, required: bool = True, description: str = "The line of business") -> Field:
    return Field(
        "line", "text", description, aliases=("ramo", "subramo", "line of business"), required=required
    )


CURRENCY = Field(
    "currency",
    "text",
    "The currency of the row's amounts: MXN, USD, UDI or another code",
    aliases=("moneda", "divisa"),
    default="MXN",
)
RETENTION = Field(
    "retention",
    "rate",
    "The share kept after proportional reinsurance",
    aliases=("retención", "factor de retención", "porcentaje de retención"),
    default=1.0,
    minimum=0,
    maximum=1,
)


@cache
def every_dataset() -> dict[str, Dataset]:
    return {d.name: d for d in sorted(declared(__name__, Dataset), key=lambda d: d.name)}


@cache
def all_datasets() -> dict[str, Dataset]:
    """Those that a month is valued from."""
    return {name: one for name, one in every_dataset().items() if one.monthly}


def dataset_named(name: str) -> Dataset:
    if name not in every_dataset():
        raise CauceError(
            f"There is no dataset '{name}'. The datasets are: {', '.join(every_dataset())}.",
            f"No existe el conjunto de datos '{name}'. Los que hay son: {', '.join(every_dataset())}.",
        )
    return every_dataset()[name]
