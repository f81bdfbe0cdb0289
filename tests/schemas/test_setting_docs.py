from schemas.settings.base import Section
from schemas.settings.docstrings import setting_doc


def test_a_setting_has_the_text_below_it_in_the_class_that_declares_it_last():
    class Layer(Section):
        """Not the text of any setting."""

        attachment: float
        cover: float
        """The width
        of the layer."""
        share: float = 1.0
        """What is placed."""

    class OwnLayer(Layer):
        share: float = 0.5
        """What is kept."""

    docs = [setting_doc(OwnLayer, name) for name in ("attachment", "cover", "share")]
    assert docs == ["", "The width of the layer.", "What is kept."]
