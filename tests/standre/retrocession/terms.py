"""Short forms for the treaties of the tests."""

from standre.retrocession.treaties import ExcessOfLoss, QuotaShare, RetroYear, StopLoss

AEP_SEGMENT_OF = {"fire": "property", "storm": "property", "motor": "casualty"}
# Losses occurring, renewed on 1 April; and risks attaching, of which half are on risk all year.
OLD, NEW = RetroYear("old", (0.25, 0.75), (1, 0)), RetroYear("new", (0.25, 0.75), (0, 1))
EARLY, LATE = (RetroYear(name, (0.25, 0.75), (0.5, 0.5)) for name in ("early", "late"))


def xol(cover, attachment, on="fire", name=None, **terms):
    name, segments = name or f"{cover} xs {attachment} {on}", tuple(on.split("+"))
    return ExcessOfLoss(name=name, segments=segments, attachment=attachment, cover=cover, **terms)


def quota_share(share, on="property", name=None, **terms):
    segments = tuple(on.split("+"))
    return QuotaShare(name=name or f"QS {share} {on}", segments=segments, share=share, **terms)


def stop_loss(cover, attachment, on="property", name=None, **terms):
    name, segments = name or f"SL {cover} xs {attachment}", tuple(on.split("+"))
    return StopLoss(name=name, segments=segments, attachment=attachment, cover=cover, **terms)
