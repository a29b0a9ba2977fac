"""The columns of `holdings` that the factor-based regimes need."""

from cauce.datasets import Field

COVER_TERMS: tuple[Field, ...] = ()
