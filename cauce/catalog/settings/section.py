"""What every part of `cauce.toml` has in common."""

from typing import Annotated

from pydantic import AfterValidator, BaseModel, ConfigDict

from cauce.catalog.lines import key_of

Line = Annotated[str, AfterValidator(lambda name: key_of(name) or name)]
"""A line, by its key or by any name under which a file may give it."""


class Section(BaseModel):
    """A misspelt setting is an error, and the docstring under each one is its entry in the manual."""

    model_config = ConfigDict(extra="forbid", frozen=True, use_attribute_docstrings=True, allow_inf_nan=False)
