"""The columns of `holdings` that price a bond and its value at risk."""

from cauce.datasets import Field

BOND_TERMS: tuple[Field, ...] = ()
