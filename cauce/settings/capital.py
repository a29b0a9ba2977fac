"""The estimate of the RCS."""

from cauce.settings.section import Section


class CapitalSettings(Section):
    """The estimate of the RCS."""
