"""Pools, loss factors and credibility."""

from cauce.settings.section import Section


class MarketSettings(Section):
    """Pools, loss factors and credibility."""
