"""Life business."""

from cauce.settings.section import Section


class LifeSettings(Section):
    """Life business."""
