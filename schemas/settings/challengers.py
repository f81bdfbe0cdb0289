"""The challengers of the standard's estimators."""

from schemas.settings.base import Section


class Challengers(Section):
    pass
