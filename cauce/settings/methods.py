"""The triangle methods."""

from cauce.settings.section import Section


class MethodSettings(Section):
    """The triangle methods."""
