"""The public names of `cauce.catalog.parameters`."""

from cauce.catalog.parameters import Parameter, Parameters
from cauce.catalog.parameters import flattened as flattened

__all__ = ["Parameter", "Parameters"]
