"""The regimes beside the CUSF."""

from cauce.settings.section import Section


class RegimeSettings(Section):
    """The regimes beside the CUSF."""
