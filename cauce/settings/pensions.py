"""Social-security pensions."""

from cauce.settings.section import Section


class PensionSettings(Section):
    """Social-security pensions."""
