"""The items that the `financials` dataset may hold."""

from dataclasses import dataclass
from functools import cache

from cauce.core.discovery import declared


@dataclass(frozen=True)
class Item:
    """`aliases` are other names for it, the usual Spanish one first. A `carried` item is a balance that the
    next month opens with. An item that is not `money` is a rate, a count or a yes (1) or no (0)."""

    name: str
    description: str
    aliases: tuple[str, ...] = ()
    carried: bool = False
    money: bool = True


@cache
def all_items() -> dict[str, Item]:
    return {item.name: item for item in sorted(declared(__name__, Item), key=lambda item: item.name)}
