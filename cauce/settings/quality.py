"""How the data are watched."""

from cauce.settings.section import Section


class QualitySettings(Section):
    """How the data are watched."""
